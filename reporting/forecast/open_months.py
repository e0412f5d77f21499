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

    def has_the_heat_of(self, other: "_Network") -> bool:
        return self[:2] == other[:2] and _heats(self.estimated) == _heats(other.estimated)


def _heats(volumes: list[Volume]) -> list[tuple[object, ...]]:
    return [volume[:4] for volume in volumes]


@dataclass(frozen=True)
class OpenMonths:
    networks: dict[str, _Network]
    drivers: dict[str, list[Driver]]  # estimated, by network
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
    before = earlier or OpenMonths({}, {}, {}, {})
    same = {code for code, own in before.networks.items() if own == networks.get(code)}
    figures = {place: own for place, own in before.figures.items() if place[0] in same}
    drivers = {}
    for code, own in networks.items():
        if code in same or (code in before.networks and own.has_the_heat_of(before.networks[code])):
            drivers[code] = before.drivers[code]
        else:
            drivers[code] = list(estimate_drivers(inputs, own.estimated, *own[:2])) if own.estimated else []
        if code not in same:
            figures |= _open_figures(year, own, drivers[code])
    last_entered = {code: max(row.month for row in own.volumes) for code, own in networks.items() if own.volumes}
    return OpenMonths(networks, drivers, figures, last_entered)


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


def _open_figures(year: int, own: _Network, estimated: list[Driver]) -> dict[Place, Figures]:
    volumes = [row for row in own.volumes if row.month.year == year and row.month not in own.settled]
    drivers = [row for row in own.drivers if row.month.year == year and row.month not in own.settled]
    return by_place(volumes + own.estimated, drivers + estimated)


def differ_in_revenue_alone(before: Figures, now: Figures) -> bool:
    """As most do after a price is corrected, since the estimated revenues pass their odd cents along."""
    return before.drivers == now.drivers and _heats(before.volumes) == _heats(now.volumes)


def with_revenue_of(figures: Figures, totals: MonthTotals) -> MonthTotals:
    """For a month with no gap: no cap depends on the revenue. One priced for its lines alone has none."""
    revenue = sum((volume.revenue_eur for volume in figures.volumes), ZERO)
    return totals._replace(revenue_eur=revenue, priced_revenue_eur=revenue) if totals.categories else totals
