"""Figures by network and month, which is the least that the method prices by itself."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from tariffs.method.inputs import Driver, Inputs, Volume
from tariffs.method.months import MonthTotals, compute_months

Place = tuple[str, date]  # network and month


class Figures(NamedTuple):
    volumes: list[Volume]
    drivers: list[Driver]

    @property
    def keys(self) -> set[tuple[object, ...]]:
        """They alone decide which values the method looks up."""
        return {volume[:3] for volume in self.volumes} | {driver[:5] for driver in self.drivers}


def by_place(volumes: Iterable[Volume], drivers: Iterable[Driver]) -> dict[Place, Figures]:
    found: dict[Place, Figures] = defaultdict(lambda: Figures([], []))
    for volume in volumes:
        found[volume.network, volume.month].volumes.append(volume)
    for driver in drivers:
        found[driver.network, driver.month].drivers.append(driver)
    return dict(found)


def joined(parts: Iterable[Figures]) -> Figures:
    whole = Figures([], [])
    for volumes, drivers in parts:
        whole.volumes.extend(volumes)
        whole.drivers.extend(drivers)
    return whole


def moved_places(before: dict[Place, Figures], now: dict[Place, Figures]) -> list[Place] | None:
    """Those with other amounts. `None` if a cell or a line has come or gone, since other values are then read."""
    if before.keys() != now.keys():
        return None
    moved = [place for place, figures in now.items() if figures != before[place]]
    return moved if all(now[place].keys == before[place].keys for place in moved) else None


def totals_by_place(inputs: Inputs, parts: Iterable[Figures]) -> dict[Place, MonthTotals]:
    return {month.totals[:2]: month.totals for month in compute_months(inputs, *joined(parts))}
