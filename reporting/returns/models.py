"""A regulator's own records. They stand outside the chains, since the shared one goes into every operator's bundle."""

from functools import cached_property

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import YEAR_LIMITS, ExactField
from registers.ledger.models import Entry, Immutable
from reporting.proof.signers import Signer
from reporting.returns.declared import declared_in
from reporting.seals.models import Submission


class Authored(Immutable):
    time = models.DateTimeField(_("data e ora"), default=timezone.now)
    author = models.CharField(_("autore"), max_length=254)

    class Meta(Immutable.Meta):
        abstract = True


class ReceivedReturn(Authored):
    """A zip, kept as it came, with what it declares."""

    sha256 = models.CharField("SHA-256", max_length=64, unique=True)
    name = models.CharField(_("nome del file"), max_length=255)
    filer = models.CharField(_("partita IVA"), max_length=11, db_index=True)
    year = models.PositiveSmallIntegerField(_("anno"), db_index=True)
    number = models.PositiveSmallIntegerField(_("numero della rettifica"))
    json_sha256 = models.CharField(_("impronta del file JSON"), max_length=64)
    # Of the sealed files and the inputs: a stamp or a signature added later leaves it as it is.
    content_sha256 = models.CharField(_("impronta del contenuto"), max_length=64)
    declared = models.JSONField(_("dati dichiarati"))  # a `Declared`
    signed_by = models.JSONField(_("firmatari"))  # each a `Signer`
    stamped_by = models.JSONField(_("servizio di marcatura"), null=True)

    class Meta(Immutable.Meta):
        verbose_name = _("comunicazione ricevuta")
        verbose_name_plural = _("comunicazioni ricevute")

    @cached_property
    def figures(self) -> Submission:
        return declared_in(self.declared).as_submission()

    @property
    def signers(self) -> list[Signer]:
        return [Signer(**found) for found in self.signed_by]

    @property
    def authority(self) -> Signer | None:
        return Signer(**self.stamped_by) if self.stamped_by else None


class Assessment(Authored):
    """A received return worked out with this installation's rules and values. The latest one counts."""

    class Status(models.TextChoices):
        AGREES = "agrees", _("concorda")
        DIFFERS = "differs", _("non concorda")
        INCOMPLETE = "incomplete", _("non ricalcolabile")

    received = models.ForeignKey(ReceivedReturn, models.PROTECT, verbose_name=_("comunicazione ricevuta"))
    shared = models.ForeignKey(Entry, models.PROTECT, related_name="+", verbose_name=_("valori usati"))
    status = models.CharField(_("esito"), max_length=10, choices=Status)
    revenue_eur = ExactField(_("ricavi (€)"))
    cap_eur = ExactField(_("vincolo ricalcolato (€)"), null=True)
    in_scope = models.BooleanField(_("soggetto al metodo"))
    differences = models.JSONField(_("differenze"))  # see `causes.py`
    lacking = models.JSONField(_("valori mancanti"))  # a `Lacking`

    class Meta(Immutable.Meta):
        verbose_name = _("ricalcolo")
        verbose_name_plural = _("ricalcoli")


class ExpectedFiler(Authored):
    """An operator that keeps its register elsewhere. The latest row for a VAT number counts."""

    filer = models.CharField(_("partita IVA"), max_length=11)
    name = models.CharField(_("ragione sociale"), max_length=200)
    first_year = models.PositiveSmallIntegerField(_("dal"), null=True, blank=True, validators=YEAR_LIMITS)
    last_year = models.PositiveSmallIntegerField(_("al"), null=True, blank=True, validators=YEAR_LIMITS)
    withdrawn = models.BooleanField(_("annullato"), default=False)

    class Meta(Immutable.Meta):
        verbose_name = _("esercente atteso")
        verbose_name_plural = _("esercenti attesi")

    def is_due(self, year: int) -> bool:
        return (self.first_year or year) <= year <= (self.last_year or year)
