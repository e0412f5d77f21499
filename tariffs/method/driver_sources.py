"""Which drivers count in a cell: those entered by hand, or those that its supply points give."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from registers.dated import in_force, in_service
from registers.months import add_months, months_between
from tariffs.method.contracts import Contract
from tariffs.method.inputs import Category, Driver, Network, Volume
from tariffs.method.point_sums import DIVISION, RANGE, CellSum, ChargeSum, PointSums
from tariffs.method.quantities import quantity_of, year_start
from tariffs.method.trace import Gap

BY_POINTS, BY_HAND, BY_BOTH = "points", "hand", "both"
# Where the points have less of a cell's heat than this, other customers may be what the hand-entered drivers count.
_MOST_OF_THE_HEAT = Decimal("0.99")
KWH_IN_MWH = 1000

Cell = tuple[str, str, date]


class InForce(NamedTuple):
    drivers: list[Driver]
    set_aside: list[Driver]  # entered by hand, where the points count in their place


@dataclass
class Sources:
    """Of one year. Points count wherever they give a driver, unless the operator has `chosen` otherwise."""

    sums: PointSums
    contracts: Mapping[str, Contract]
    networks: Mapping[str, list[Network]]
    categories: Mapping[str, list[Category]]
    chosen: Mapping[tuple[str, str], str]  # by network and category

    def is_placed(self, network: str, category: str, month: date) -> bool:
        """A point whose network is out of service, or whose category has not begun, waits like one with no rule."""
        return bool(
            in_service(self.networks.get(network, ()), month) and in_force(self.categories.get(category, ()), month)
        )

    @cached_property
    def by_cell(self) -> dict[Cell, list[CellSum]]:
        grouped: dict[Cell, list[CellSum]] = defaultdict(list)
        for group in self.sums.cells:
            if self.is_placed(*group[:3]):
                grouped[group[:3]].append(group)
        return dict(grouped)

    @cached_property
    def waiting(self) -> list[CellSum]:
        return [group for group in self.sums.cells if group[:3] not in self.by_cell]

    @cached_property
    def _waiting_months(self) -> set[date]:
        return {group.month for group in self.waiting}

    @cached_property
    def _with_figures(self) -> set[tuple[str, date]]:
        return {*self.sums.earlier, *((network, month) for network, _category, month in self.by_cell)}

    @cached_property
    def _lacking(self) -> dict[tuple[object, ...], tuple[Gap, ...]]:
        """What `_months_lacking` has found: it is the same for every category."""
        return {}

    def source(self, cell: Cell) -> str:
        gives_drivers = any(group.charges for group in self.by_cell.get(cell, ()))
        return self.chosen.get(cell[:2], BY_POINTS) if gives_drivers else BY_HAND

    def in_force(self, cells: Iterable[Cell], by_hand: Iterable[Driver], volumes: Iterable[Volume]) -> InForce:
        """Of those among `cells` that points feed, and of every cell that has drivers `by_hand`."""
        entered: dict[Cell, list[Driver]] = defaultdict(list)
        for driver in by_hand:
            entered[driver[:3]].append(driver)
        heat_mwh, found = {volume[:3]: volume.heat_mwh for volume in volumes}, InForce([], [])
        for cell in cells:
            if self.source(cell) != BY_HAND:
                own = entered.pop(cell, [])
                kept = [driver for driver in own if self._stays(driver)]
                dropped = [driver for driver in own if driver not in kept]
                gaps = tuple(self._cell_gaps(cell, kept, dropped, heat_mwh.get(cell)))
                found.drivers.extend([*kept, *self._from_points(cell, gaps)])
                found.set_aside.extend(dropped)
        found.drivers.extend(driver for own in entered.values() for driver in own)
        return found

    def _stays(self, driver: Driver) -> bool:
        """A charge with no formula can only be entered by hand."""
        for group in self.by_cell[driver[:3]]:
            if group.contract_type == driver.contract_type:
                return all(total.charge != driver.charge for total in group.charges)
        return self.source(driver[:3]) == BY_BOTH

    def _cell_gaps(self, cell: Cell, kept: list[Driver], dropped: list[Driver], heat: Decimal | None) -> Iterator[Gap]:
        network, category, month = cell
        groups, by_hand = self.by_cell[cell], {driver.contract_type for driver in kept}
        types = {group.contract_type for group in groups}
        if month in self._waiting_months:
            yield Gap("waiting", month=month)
        if any(not group.charges and group.contract_type not in by_hand for group in groups) and by_hand <= types:
            yield Gap("unpriced", network, category, month)
        partial = heat and sum(group.heat_kwh for group in groups) < heat * KWH_IN_MWH * _MOST_OF_THE_HEAT
        if partial and cell[:2] not in self.chosen and any(driver.contract_type not in types for driver in dropped):
            yield Gap("source", network, category, month)

    def _from_points(self, cell: Cell, gaps: tuple[Gap, ...]) -> Iterator[Driver]:
        for group in self.by_cell[cell]:
            for total in group.charges:
                key = (group.network, group.month, group.contract_type, total.charge)
                if (months := self._lacking.get(key)) is None:
                    months = self._lacking[key] = tuple(self._months_lacking(group, total.charge))
                own = (*_faults(group, total), *months, *gaps) if total.faults else months + gaps
                yield Driver(*group[:4], total.charge, total.quantity, group.points, own)

    def _months_lacking(self, group: CellSum, charge: str) -> Iterator[Gap]:
        """A running total that starts in the middle of its year would fill the first tier twice."""
        term, versions = self.contracts[group.contract_type].term(charge, group.month), self.networks[group.network]
        if "calore_prima" in quantity_of(term.quantity).reads:
            first = add_months(group.month, -((group.month.month - year_start(term)) % 12))
            january = group.month.replace(month=1)  # a register that opens then may well have had customers before
            for month in months_between(first, group.month):
                if (group.network, month) not in self._with_figures and in_service(versions, max(month, january)):
                    yield Gap("consumption", group.network, month=month)


def _faults(group: CellSum, total: ChargeSum) -> Iterator[Gap]:
    name = f"{group.contract_type} / {total.charge}"
    for fault in total.faults:
        if fault in (DIVISION, RANGE):
            yield Gap("quantity", name, month=group.month)
        else:
            yield Gap("measure", name, fault, group.month)
