import json
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.invoices.privacy import PrivateFact
from registers.ledger.columns import YEAR_LIMITS, ExactField
from registers.ledger.models import Fact


class Share(NamedTuple):
    """A point that changed network or category during the year has one for each."""

    point: str
    network: str
    category: str
    heat_kwh: Decimal
    refund_eur: Decimal


def written(shares: Iterable[Share]) -> str:
    rows = [[*share[:3], f"{share.heat_kwh:f}", f"{share.refund_eur:f}"] for share in shares]
    return json.dumps(rows, ensure_ascii=False, separators=(",", ":"))


class RefundPlan(PrivateFact):
    """What the operator chose to give back for a year. The shares are kept, since later figures must not move them."""

    class By(models.TextChoices):
        HEAT = "heat", _("in proporzione al calore")
        REVENUE = "revenue", _("in proporzione ai ricavi")

    KEY = ("year",)
    PRIVATE = ("salt", "shares")

    year = models.PositiveSmallIntegerField(_("anno"), validators=YEAR_LIMITS)
    amount_eur = ExactField(_("importo (€)"))
    by = models.CharField(_("criterio"), max_length=10, choices=By)
    only_over = models.BooleanField(_("solo le reti oltre il proprio vincolo"), default=False)
    points = models.PositiveIntegerField(_("utenze"))
    shares = models.TextField(_("quote"))  # as `written`

    class Meta(Fact.Meta):
        verbose_name = _("piano di rimborso")
        verbose_name_plural = _("piani di rimborso")

    def read_shares(self) -> list[Share]:
        return [Share(row[0], row[1], row[2], Decimal(row[3]), Decimal(row[4])) for row in json.loads(self.shares)]
