"""Hides known values, estimates the cap without them, and sees whether the range holds the true one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from registers.months import add_months
from tariffs.estimate.spread import estimate_months
from tariffs.estimate.verdict import Range
from tariffs.method.arithmetic import PERCENT, ZERO
from tariffs.method.inputs import Inputs, Volume
from tariffs.method.market import Market, Schedule
from tariffs.method.months import compute_months
from tariffs.method.series import SERIES

_CHARGES = frozenset(code for code, series in SERIES.items() if series.part in ("energy", "fixed", "variable")) - {
    "CMEM"
}


class Hiding(NamedTuple):
    series: frozenset[str]
    months: int
    later_too: bool = False  # as when they are not published yet: nothing after them is known either


HIDINGS = {
    "network and system charges, a month": Hiding(_CHARGES, 1),
    "network and system charges, a quarter": Hiding(_CHARGES, 3),
    "network and system charges, a year": Hiding(_CHARGES, 12),
    "every series, a month": Hiding(frozenset(SERIES), 1),
    "every series, a quarter": Hiding(frozenset(SERIES), 3),
    "every series, a year": Hiding(frozenset(SERIES), 12),
    "CMEM, the latest month": Hiding(frozenset({"CMEM"}), 1, later_too=True),
    "CMEM, the latest two months": Hiding(frozenset({"CMEM"}), 2, later_too=True),
}


class Trial(NamedTuple):
    """A network's cap over the hidden months alone: the known months would only flatter the figures."""

    true_eur: Decimal
    estimate: Range

    @property
    def holds(self) -> bool:
        return self.estimate.low <= self.true_eur <= self.estimate.high

    @property
    def error_percent(self) -> Decimal:
        return PERCENT * abs(self.estimate.middle / self.true_eur - 1)


def width_percent(estimate: Range) -> Decimal:
    return PERCENT * (estimate.high - estimate.low) / estimate.middle


class _Hidden(Market):
    def __init__(self, whole: Market, hides: Callable[[str, date], bool]) -> None:
        super().__init__(())
        self.whole, self.hides = whole, hides

    def find(self, series: str, month: date, zone: str = "", user_class: str = "") -> Schedule | None:
        return None if self.hides(series, month) else self.whole.find(series, month, zone, user_class)


def trials(inputs: Inputs, volumes: list[Volume], hiding: Hiding) -> Iterator[Trial]:
    """For each network, and each run of months in which its cap is known."""
    true = {
        month.totals[:2]: month.totals.cap_eur for month in compute_months(inputs, volumes) if not month.totals.gaps
    }
    for first in sorted({month for _network, month in true}):
        months = [add_months(first, count) for count in range(hiding.months)]
        networks = sorted({code for code, _month in true if all((code, month) in true for month in months)})
        hidden = [volume for volume in volumes if volume.month in months and volume.network in networks]
        estimate = estimate_months(replace(inputs, market=_without(inputs.market, hiding, months)), hidden)
        for code in networks:
            runs = zip(*(estimate.months[code, month] for month in months), strict=True)
            figures = Range._make(sum((totals.cap_eur for totals in run), ZERO) for run in runs)
            yield Trial(sum((true[code, month] for month in months), ZERO), figures)


def _without(market: Market, hiding: Hiding, months: list[date]) -> Market:
    last = date.max if hiding.later_too else months[-1]
    return _Hidden(market, lambda series, month: series in hiding.series and months[0] <= month <= last)
