from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import MonthField
from registers.ledger.models import Fact


class Publication(Fact):
    """A public page, frozen: it is drawn from `content` alone. Withdrawing the fact takes the page down."""

    class Kind(models.TextChoices):
        PRICE_SHEET = "price_sheet", _("listino")
        NOTICE = "safeguard_notice", _("avviso di salvaguardia")

    KEY = ("kind", "network", "first_month", "last_month")
    NEEDS_REASON = False
    DOCUMENTS = ("pdf_sha256",)

    kind = models.CharField(_("tipo"), max_length=20, choices=Kind)
    network = models.CharField(_("rete"), max_length=40, blank=True)  # empty for a notice
    first_month = MonthField(_("dal"))
    last_month = MonthField(_("al"))
    content = models.JSONField(_("contenuto"))
    pdf_sha256 = models.CharField(_("PDF pubblicato"), max_length=64)

    class Meta(Fact.Meta):
        verbose_name = _("pubblicazione")
        verbose_name_plural = _("pubblicazioni")

    def __str__(self) -> str:
        period = f"{self.first_month:%Y-%m} – {self.last_month:%Y-%m}"
        return " · ".join(filter(None, (str(self.Kind(self.kind).label), self.network, period)))
