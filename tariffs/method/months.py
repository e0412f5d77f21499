"""One network in one month: its cells (Art. 4.1), its contract lines (Art. 7.1) and their totals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from registers.messages import gettext_noop as _
from tariffs.method import articles
from tariffs.method.arithmetic import EXACT, ZERO
from tariffs.method.avoided_cost import MonthCosts
from tariffs.method.costs import Cost
from tariffs.method.inputs import Driver, Inputs, Volume
from tariffs.method.safeguard import ContractPrices, Line
from tariffs.method.trace import Gap, Step


class Cell(NamedTuple):
    volume: Volume
    cost: Cost
    cap_eur: Decimal | None

    def steps(self) -> list[Step]:
        if self.cap_eur is None:
            return []
        return [
            *self.cost.steps(),
            Step("Q", _("Calore erogato"), self.volume.heat_mwh, "MWh", "4.1", "operator"),
            Step("vincolo", _("Quota del vincolo ai ricavi"), self.cap_eur, "€", "4.1", formula="CE × Q"),
        ]


class MonthTotals(NamedTuple):
    """All that a year's summary needs of a network and month."""

    network: str
    month: date
    heat_mwh: Decimal
    revenue_eur: Decimal
    priced_revenue_eur: Decimal  # of the cells that have a cap
    cap_eur: Decimal
    conventional_eur: Decimal | None  # R'; `None` with no line, or with one that cannot be priced
    ante_eur: Decimal | None
    categories: tuple[str, ...]
    charges: tuple[tuple[str, str, str], ...]  # category, contract type and charge of each line
    gaps: tuple[Gap, ...]
    contract_gaps: tuple[Gap, ...]
    negative_environment: bool


class NetworkMonth(NamedTuple):
    totals: MonthTotals
    cells: list[Cell]
    lines: list[Line]


def compute_months(inputs: Inputs, volumes: Iterable[Volume], drivers: Iterable[Driver] = ()) -> Iterator[NetworkMonth]:
    """By month and network. Excluded networks (Art. 2.3) and years with no rule set give nothing."""
    grouped: dict[tuple[date, str], tuple[list[Volume], list[Driver]]] = defaultdict(lambda: ([], []))
    for volume in volumes:
        grouped[volume.month, volume.network][0].append(volume)
    for driver in drivers:
        grouped[driver.month, driver.network][1].append(driver)
    costs: MonthCosts | None = None
    prices: ContractPrices | None = None
    for month, code in sorted(grouped):
        network = inputs.included_network(code, month)
        if network is None or month.year not in inputs.rule_sets:
            continue
        if costs is None or costs.month != month:
            costs = MonthCosts(inputs, month)
        if prices is None or prices.year != month.year:
            prices = ContractPrices(inputs, month.year)
        own_volumes, own_drivers = grouped[month, code]
        with localcontext(EXACT):
            own_costs = costs.costs(network, [volume.category for volume in own_volumes])
            cells = list(map(_cell, own_volumes, own_costs))
            lines = [prices.line(driver) for driver in own_drivers]
            totals = _totals(code, month, cells, lines)
        yield NetworkMonth(totals, cells, lines)


def _cell(volume: Volume, cost: Cost) -> Cell:
    cap = None if cost.eur_mwh is None else articles.cell_cap_eur(cost.eur_mwh, volume.heat_mwh)
    return tuple.__new__(Cell, (volume, cost, cap))  # `Cell(...)` would take as long as the sum


def total_if_whole(amounts: list[Decimal | None]) -> Decimal | None:
    known = [amount for amount in amounts if amount is not None]
    return sum(known, ZERO) if known and len(known) == len(amounts) else None


def _totals(network: str, month: date, cells: list[Cell], lines: list[Line]) -> MonthTotals:
    heat = revenue = cap = ZERO
    unpriced: list[Cost] = []
    for volume, cost, cell_cap in cells:
        heat += volume.heat_mwh
        revenue += volume.revenue_eur
        if cell_cap is None:
            unpriced.append(cost)
        else:
            cap += cell_cap
    priced = sum((cell.volume.revenue_eur for cell in cells if cell.cap_eur is not None), ZERO) if unpriced else revenue
    boilers = {cell.cost.boiler for cell in cells}
    return MonthTotals(
        network,
        month,
        heat,
        revenue,
        priced,
        cap,
        total_if_whole([line.amount_eur for line in lines]) if lines else None,
        total_if_whole([line.ante_amount_eur for line in lines]) if lines else None,
        tuple([cell.volume.category for cell in cells]),
        tuple([(line.driver.category, line.driver.contract_type, line.driver.charge) for line in lines]),
        tuple(dict.fromkeys([gap for cost in unpriced for gap in cost.gaps])),
        tuple(dict.fromkeys([gap for line in lines for gap in line.gaps])),
        any(boiler.environment.value < 0 for boiler in boilers if boiler and boiler.environment),
    )
