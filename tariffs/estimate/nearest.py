"""A market in which the nearest known value stands in for a missing one."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from registers.months import add_months
from tariffs.estimate.bands import Band, band_of
from tariffs.method.arithmetic import ZERO
from tariffs.method.inputs import Territory
from tariffs.method.market import Market, Schedule
from tariffs.method.series import SERIES, in_base_unit

FARTHEST_MONTHS = 36  # a value older than this says nothing

Side = Literal["low", "middle", "high"]
SIDES: tuple[Side, ...] = ("low", "middle", "high")


class Assumption(NamedTuple):
    series: str
    month: date
    since: date  # the month whose value stands in
    band: Band


class NearestMarket(Market):
    """A published value always wins. `assumed` fills as the method reads."""

    def __init__(self, published: Market, territories: Iterable[Territory], side: Side) -> None:
        super().__init__(())
        self.published, self.territories, self.side = published, list(territories), side
        self.assumed: set[Assumption] = set()
        self._found: dict[tuple[str, date, str, str], Schedule | None] = {}

    def find(self, series: str, month: date, zone: str = "", user_class: str = "") -> Schedule | None:
        place = (series, month, zone, user_class)
        if place not in self._found:
            self._found[place] = self.published.find(*place) or self._nearest(*place) or self._borrowed(*place)
        return self._found[place]

    def _nearest(self, series: str, month: date, zone: str, user_class: str) -> Schedule | None:
        for away, since in _outwards(month):
            if known := self.published.find(series, since, zone, user_class):
                band = band_of(series, away)
                self.assumed.add(Assumption(series, month, since, band))
                return _moved(known, {"low": -band.below, "middle": ZERO, "high": band.above}[self.side])
        return None

    def _borrowed(self, series: str, month: date, zone: str, user_class: str) -> Schedule | None:
        """For a zone that never had a value: the lowest, the median and the highest of the others."""
        zoning = SERIES[series].zoning
        others = sorted({getattr(territory, zoning) for territory in self.territories} - {zone}) if zoning else []
        for _away, since in _outwards(month):
            known = [found for other in others if (found := self.published.find(series, since, other, user_class))]
            if known:
                self.assumed.add(Assumption(series, month, since, Band(ZERO, ZERO, "other_zones")))
                return sorted(known, key=_top_rate)[{"low": 0, "middle": len(known) // 2, "high": -1}[self.side]]
        return None


def _outwards(month: date) -> Iterator[tuple[int, date]]:
    """Of two months as near, the earlier first."""
    yield 0, month
    for away in range(1, FARTHEST_MONTHS + 1):
        yield away, add_months(month, -away)
        yield away, add_months(month, away)


def _moved(schedule: Schedule, share: Decimal) -> Schedule:
    """By a share of its size, so that a negative item also falls on the low side."""
    brackets = (bracket._replace(value=bracket.value + abs(bracket.value) * share) for bracket in schedule.brackets)
    return schedule._replace(brackets=tuple(brackets))


def _top_rate(schedule: Schedule) -> Decimal:
    """Most of the typical user's gas falls in a surcharge's last bracket."""
    return in_base_unit(schedule.brackets[-1].value, schedule.unit)[0]
