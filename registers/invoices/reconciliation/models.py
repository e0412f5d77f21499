from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import YEAR_LIMITS, ExactField, MonthField
from registers.ledger.models import Fact


class Explanation(Fact):
    """Why a cell differs from its invoices. It holds only as long as the difference stays the one explained."""

    KEY = ("network", "category", "month")
    NEEDS_REASON = False

    network = models.CharField(_("rete"), max_length=40)
    category = models.CharField(_("categoria"), max_length=40)
    month = MonthField(_("mese"))
    heat_gap_mwh = ExactField(_("differenza di calore (MWh)"))
    revenue_gap_eur = ExactField(_("differenza di ricavi (€)"))
    note = models.CharField(_("spiegazione"), max_length=1000)

    class Meta(Fact.Meta):
        verbose_name = _("spiegazione di una differenza")
        verbose_name_plural = _("spiegazioni delle differenze")


class NumberRange(Fact):
    """Why some numbers of a series are not among the invoices: a series is often shared with other services."""

    KEY = ("year", "series", "first")

    year = models.PositiveSmallIntegerField(_("anno di emissione"), validators=YEAR_LIMITS)
    series = models.CharField(
        _("serie"), max_length=130, blank=True, help_text=_("Come nell’elenco dei numeri mancanti. Vuota se non c’è.")
    )
    first = models.PositiveBigIntegerField(_("dal numero"))
    last = models.PositiveBigIntegerField(
        _("al numero"), help_text=_("L’intervallo può comprendere anche numeri presenti, e più salti insieme.")
    )
    note = models.CharField(_("spiegazione"), max_length=1000, help_text=_("Senza nomi di clienti."))

    class Meta(Fact.Meta):
        verbose_name = _("spiegazione di numeri mancanti")
        verbose_name_plural = _("spiegazioni di numeri mancanti")

    def clean(self) -> None:
        self.series = " ".join(self.series.upper().split())[:130]
        if self.last < self.first:
            raise ValidationError({"last": gettext("L’ultimo numero non può venire prima del primo.")})


class ControlTotal(Fact):
    """A year's total from outside the register, which shows what the register lacks."""

    class Basis(models.TextChoices):
        VAT_LEDGER = "vat_ledger", _("registro IVA delle vendite: imponibile dei documenti emessi nell’anno")
        ACCOUNTS = "accounts", _("contabilità: ricavi del calore di competenza dell’anno")

    KEY = ("year", "basis")

    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    basis = models.CharField(_("da dove viene"), max_length=12, choices=Basis)
    amount_eur = ExactField(_("totale (€)"), help_text=_("Senza IVA, al netto delle note di credito."))
    other_eur = ExactField(
        _("di cui altri servizi (€)"),
        null=True,
        blank=True,
        help_text=_("La parte del totale che questo registro non deve contenere, come gas o acqua."),
    )
    source = models.CharField(_("fonte"), max_length=300, help_text=_("Il documento da cui è preso, con la sua data."))

    class Meta(Fact.Meta):
        verbose_name = _("totale di controllo")
        verbose_name_plural = _("totali di controllo")
