from collections.abc import Mapping
from itertools import repeat
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import ExactField
from registers.ledger.models import ENTRY_KEY, OPERATOR_KEY, Entry, Operator
from registers.masterdata.models import CellFact


class Volume(CellFact):
    """Heat delivered in a month and its revenue, without VAT and before the tax credit. Adjustments may be negative."""

    IN_PIECES = True

    # PostgreSQL would check both keys row by row, for a sixth of a long import's time. The ledger writes one pair for
    # all the rows of an entry, neither target can be deleted, and `verify` reports a row that no entry covers.
    entry = models.ForeignKey(Entry, models.PROTECT, db_constraint=False, **ENTRY_KEY)
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, db_constraint=False, **OPERATOR_KEY)

    heat_mwh = ExactField(_("calore (MWh)"))
    revenue_eur = ExactField(_("ricavi (€)"))

    class Meta(CellFact.Meta):
        verbose_name = _("calore e ricavi")
        verbose_name_plural = _("calore e ricavi")
        indexes = [models.Index(fields=["operator", "month", "network", "category", "id"], name="volume_revisions")]

    def clean(self) -> None:
        if self.revenue_eur != round(self.revenue_eur, 2):
            raise ValidationError(
                {"revenue_eur": gettext("I ricavi vanno in euro e centesimi: al massimo due decimali.")}
            )

    @classmethod
    def all_clean(cls, columns: Mapping[str, list[Any]]) -> bool:
        return columns["revenue_eur"] == list(map(round, columns["revenue_eur"], repeat(2)))
