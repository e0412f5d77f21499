"""The months that a forecast has to price, and how little of them after a correction."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from reporting.forecast.estimates import estimate_drivers
from tariffs.method.arithmetic import ZERO
from tariffs.method.inputs import Driver, Inputs, Volume
from tariffs.method.months import MonthTotals
from tariffs.method.places import Figures, Place, by_place, moved_places


class _Network(NamedTuple):
    """All that its open months follow from."""

    volumes: list[Volume]
    drivers: list[Driver]
    estimated: list[Volume]
    settled: set[date]


@dataclass(frozen=True)
class OpenMonths:
    networks: dict[str, _Network]
    figures: dict[Place, Figures]  # entered and estimated
    last_entered: dict[str, date]

    def moved_since(self, earlier: "OpenMonths") -> list[Place] | None:
        """`None` if other values may have to be assumed."""
        return moved_places(earlier.figures, self.figures) if earlier.last_entered == self.last_entered else None


def open_months(
    inputs: Inputs,
    year: int,
    known: Figures,
    estimated: list[Volume],
    settled: Collection[Place],
    earlier: OpenMonths | None = None,
) -> OpenMonths:
    networks = _by_network(known, estimated, settled)
    same = {code for code, own in earlier.networks.items() if own == networks.get(code)} if earlier else set()
    figures = {place: own for place, own in earlier.figures.items() if place[0] in same} if earlier else {}
    for code in networks.keys() - same:
        figures |= _open_figures(inputs, year, networks[code])
    last_entered = {code: max(row.month for row in own.volumes) for code, own in networks.items() if own.volumes}
    return OpenMonths(networks, figures, last_entered)


def _by_network(known: Figures, estimated: list[Volume], settled: Collection[Place]) -> dict[str, _Network]:
    networks: dict[str, _Network] = defaultdict(lambda: _Network([], [], [], set()))
    for code, volumes in groupby(known.volumes, attrgetter("network")):
        networks[code].volumes.extend(volumes)
    for code, drivers in groupby(known.drivers, attrgetter("network")):
        networks[code].drivers.extend(drivers)
    for volume in estimated:
        networks[volume.network].estimated.append(volume)
    for code, month in settled:
        networks[code].settled.add(month)
    return dict(networks)


def _open_figures(inputs: Inputs, year: int, own: _Network) -> dict[Place, Figures]:
    volumes = [row for row in own.volumes if row.month.year == year and row.month not in own.settled]
    drivers = [row for row in own.drivers if row.month.year == year and row.month not in own.settled]
    if own.estimated:
        drivers += estimate_drivers(inputs, own.estimated, own.volumes, own.drivers)
    return by_place(volumes + own.estimated, drivers)


def differ_in_revenue_alone(before: Figures, now: Figures) -> bool:
    """As most do after a price is corrected, since the estimated revenues pass their odd cents along."""
    return before.drivers == now.drivers and [row[:4] for row in before.volumes] == [row[:4] for row in now.volumes]


def with_revenue_of(figures: Figures, totals: MonthTotals) -> MonthTotals:
    """For a month with no gap: no cap depends on the revenue. One priced for its lines alone has none."""
    revenue = sum((volume.revenue_eur for volume in figures.volumes), ZERO)
    return totals._replace(revenue_eur=revenue, priced_revenue_eur=revenue) if totals.categories else totals
