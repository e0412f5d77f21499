from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import ExactField, MonthField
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
