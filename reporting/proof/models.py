from collections.abc import Iterator, Sequence
from typing import Self

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Entry, Fact, Immutable, Operator
from registers.refusals import Problem
from reporting.proof.signers import Signer
from reporting.seals.models import Version


class TimeStamp(Immutable):
    """An authority's word that an entry, and so all before it, existed. Outside the chains: it must not move a head."""

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="+", verbose_name=_("registrazione"))
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, related_name="+", verbose_name=_("esercente"))
    statement = models.TextField(_("testo marcato"))
    token = models.BinaryField(_("marca temporale"))
    authority = models.JSONField(_("servizio di marcatura"))  # a `Signer`, as found when the stamp was taken

    class Meta(Immutable.Meta):
        verbose_name = _("marca temporale")
        verbose_name_plural = _("marche temporali")

    @property
    def signer(self) -> Signer:
        return Signer(**self.authority)


class SignedReturn(Version):
    """A sealed version's PDF with its signatures. Only `signing.attach_signature` writes one."""

    DOCUMENTS = ("sha256",)
    NEEDS_REASON = False

    sha256 = models.CharField("SHA-256", max_length=64)
    extension = models.CharField(_("formato"), max_length=7)  # "pdf" or "pdf.p7m"
    signed_by = models.JSONField(_("firmatari"))  # each a `Signer`, as found at the upload

    class Meta(Fact.Meta):
        verbose_name = _("comunicazione firmata")
        verbose_name_plural = _("comunicazioni firmate")

    @property
    def signers(self) -> list[Signer]:
        return [Signer(**found) for found in self.signed_by]

    @property
    def file_name(self) -> str:
        rectification = f"-rettifica-{self.number}" if self.number else ""
        return f"comunicazione-{self.operator_id}-{self.year}{rectification}-firmata.{self.extension}"

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        if facts[0].entry.action != "sign":
            yield facts[0].problem(gettext("Una firma si registra solo caricando il file firmato."))


class VerificationRun(Immutable):
    """What a daily verification found. The heads of one that passed get a time stamp."""

    time = models.DateTimeField(_("data e ora"))
    faults = models.JSONField(_("anomalie"))
    receipts = models.JSONField(_("ricevute"))

    class Meta(Immutable.Meta):
        verbose_name = _("verifica automatica")
        verbose_name_plural = _("verifiche automatiche")
