from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import YEAR_LIMITS, ExactField
from registers.ledger.models import Fact
from registers.refusals import Problem
from reporting.prior.models import check_filing_date
from tariffs.estimate.verdict import Verdict

FORMATS = ("pdf", "xlsx", "csv", "json")


def deadline(year: int) -> date:
    """Art. 11.2."""
    return date(year + 1, 6, 30)


class Version(Fact):
    """Something about one version of a year's submission. Number 0 is the original; from 1 they are rectifications."""

    KEY = ("year", "number")

    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    number = models.PositiveSmallIntegerField(_("numero della rettifica"))

    class Meta(Fact.Meta):
        abstract = True

    def __str__(self) -> str:
        names = {"year": self.year, "number": self.number}
        return (
            gettext("Rettifica n. %(number)s del %(year)s") if self.number else gettext("Comunicazione %(year)s")
        ) % names


class Submission(Version):
    """A sealed version: its figures, and its files as they were made. Only `sealing.seal` writes one."""

    DOCUMENTS = tuple(f"{format}_sha256" for format in FORMATS)

    operator_name = models.CharField(_("ragione sociale"), max_length=200)
    in_scope = models.BooleanField(_("soggetto al metodo"), default=True)
    safeguard = models.BooleanField(_("clausola di salvaguardia"), default=False)
    revenue_eur = ExactField(_("ricavi (€)"))
    cap_eur = ExactField(_("vincolo applicato (€)"))  # VS under the safeguard, else VR
    deductions_eur = ExactField(_("detrazioni (€)"))
    heat_mwh = ExactField(_("calore erogato e fatturato (MWh)"))
    invoiced_heat_mwh = ExactField(_("calore nelle fatture collegate (MWh)"), null=True, blank=True)
    invoiced_revenue_eur = ExactField(_("ricavi nelle fatture collegate (€)"), null=True, blank=True)
    networks = models.JSONField(_("reti"))  # as in the JSON file
    months_sha256 = models.CharField(_("impronta del dettaglio mensile"), max_length=64)
    review_sha256 = models.CharField(_("impronta di quanto è stato controllato"), max_length=64)
    acknowledged = models.JSONField(_("punti accettati"), blank=True)  # codes of the checklist
    receipt = models.JSONField(_("ricevuta"))  # the heads of the two chains, each as "chain:number:hash"
    pdf_sha256 = models.CharField(_("impronta del PDF"), max_length=64)
    xlsx_sha256 = models.CharField(_("impronta del file XLSX"), max_length=64)
    csv_sha256 = models.CharField(_("impronta del file CSV"), max_length=64)
    json_sha256 = models.CharField(_("impronta del file JSON"), max_length=64)

    class Meta(Fact.Meta):
        verbose_name = _("comunicazione sigillata")
        verbose_name_plural = _("comunicazioni sigillate")
        constraints = [
            *Fact.Meta.constraints,
            models.UniqueConstraint(fields=["operator", "year", "number"], name="a_version_is_sealed_once"),
        ]

    @property
    def net_cap_eur(self) -> Decimal:
        return self.cap_eur - self.deductions_eur

    @property
    def headroom_eur(self) -> Decimal:
        """Against the cap net of deductions (Art. 8.2)."""
        return self.net_cap_eur - self.revenue_eur

    @property
    def excess_eur(self) -> Decimal:
        return max(-self.headroom_eur, Decimal(0))

    @property
    def verdict(self) -> Verdict:
        return Verdict.exact(self.revenue_eur, self.cap_eur, self.deductions_eur, self.in_scope)

    def sha256_of(self, format: str) -> str:
        return getattr(self, f"{format}_sha256")

    def file_name(self, format: str) -> str:
        rectification = f"-rettifica-{self.number}" if self.number else ""
        return f"comunicazione-{self.operator_id}-{self.year}{rectification}.{format}"

    def clean(self) -> None:
        if (
            self.withdrawn
            or Submission.objects.of(self.operator_id).filter(year=self.year, number=self.number).exists()
        ):
            raise ValidationError(gettext("Una comunicazione sigillata non si cambia: sigilla una rettifica."))

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        if facts[0].entry.action != "seal":
            yield facts[0].problem(gettext("Una comunicazione nasce solo sigillando l’anno."))


class Filing(Version):
    """That the operator sent a sealed version to ARERA, which happens outside this product."""

    filed_on = models.DateField(_("data di invio"))
    protocol = models.CharField(_("numero di protocollo"), max_length=100)

    class Meta(Fact.Meta):
        verbose_name = _("invio all’Autorità")
        verbose_name_plural = _("invii all’Autorità")

    def clean(self) -> None:
        check_filing_date(self.year, self.filed_on)

    @classmethod
    def cross_check(cls, operator: str | None, facts: Sequence[Self]) -> Iterator[Problem]:
        sealed = set(Submission.objects.of(operator).values_list(*cls.KEY))
        for fact in facts:
            if fact.key not in sealed:
                yield fact.problem(
                    gettext("Questa versione non è stata sigillata: sigillala prima di registrarne l’invio.")
                )
