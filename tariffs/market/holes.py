"""Cuts schedules down to the months and zones that have no value yet.

The most recent schedule wins, so one that arrives unasked, with an upgrade, must not cover what is already priced.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby

from registers.masterdata.models import Territory
from registers.months import months_between
from tariffs.market.models import MarketValue
from tariffs.method.series import SERIES


def into_holes(
    values: Iterable[MarketValue], held: Iterable[MarketValue], territories: Sequence[Territory]
) -> Iterator[MarketValue]:
    """The parts of `values` that displace nothing in `held`."""
    by_series = defaultdict(list)
    for row in held:
        by_series[row.series].append(row)
    for value in values:
        if rivals := [row for row in by_series[value.series] if value.overlaps(row)]:
            yield from _parts(value, rivals, territories)
        else:
            yield value


def _parts(value: MarketValue, rivals: list[MarketValue], territories: Sequence[Territory]) -> Iterator[MarketValue]:
    def free_zones(month: date) -> list[str]:
        taken = {row.zone for row in rivals if row.first_month <= month <= row.last_month}
        if not taken:
            return [value.zone]
        if value.zone or "" in taken:
            return []
        # A national value where only some zones have their own: it serves each of the others.
        return sorted({getattr(territory, SERIES[value.series].zoning) for territory in territories} - taken)

    for zones, run in groupby(months_between(value.first_month, value.last_month), free_zones):
        months = list(run)
        for zone in zones:
            yield MarketValue(**{**value.values(), "zone": zone, "first_month": months[0], "last_month": months[-1]})
