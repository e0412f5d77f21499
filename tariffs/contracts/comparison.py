"""The prices really charged, set beside the formula's (Art. 10.2)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from tariffs.contracts.models import ChargedPrice
from tariffs.contracts.monthly import Place
from tariffs.method.arithmetic import EXACT, PERCENT


class ChargedPrices:
    """A price recorded for one network and category comes before the one recorded for all."""

    def __init__(self, rows: Iterable[ChargedPrice]) -> None:
        self._prices = {row.key: row.price for row in rows}
        self.contract_types = {key[0] for key in self._prices}

    def of(self, contract_type: str, name: str, month: date, place: Place) -> Decimal | None:
        general = self._prices.get((contract_type, name, month, *Place()))
        return self._prices.get((contract_type, name, month, *place), general)


class Comparison(NamedTuple):
    month: date
    formula: Decimal | None
    charged: Decimal | None
    difference: Decimal | None
    flagged: bool


def compare(month: date, formula: Decimal | None, charged: Decimal | None, tolerance_percent: Decimal) -> Comparison:
    """The tolerance is a share of the formula's price, so that one figure serves every unit."""
    if formula is None or charged is None:
        return Comparison(month, formula, charged, None, False)
    with localcontext(EXACT):
        difference = charged - formula
        flagged = abs(difference) * PERCENT > abs(formula) * tolerance_percent
    return Comparison(month, formula, charged, difference, flagged)
