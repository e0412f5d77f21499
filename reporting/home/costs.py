"""The avoided cost by month and by component."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from registers.ledger.position import Position
from registers.months import months_of
from registers.tuples import unpacks_to
from registers.volumes.models import Volume
from reporting.forecast.makeup import average_components
from reporting.forecast.queries import priced_cells
from tariffs.estimate.nearest import NearestMarket
from tariffs.estimate.years import with_whole_market
from tariffs.method import inputs
from tariffs.method.arithmetic import CENT_PLACES, ZERO, round_half_up
from tariffs.method.months import Cell, compute_months
from tariffs.results.years import inputs_for


@unpacks_to(4)
class MonthCost(NamedTuple):
    """A month's averages in €/MWh, the cost over the cells that have one, the price over them all."""

    month: date
    components: dict[str, Decimal]
    price_eur_mwh: Decimal
    partial: bool
    estimated: bool = False

    @property
    def eur_mwh(self) -> Decimal:
        return sum(self.components.values(), ZERO)


def monthly_costs(operator: str, year: int) -> list[MonthCost]:
    """Exact, for the months that have some avoided cost."""
    return [cost for cost in _by_month(priced_cells(Position.at(operator), year, months_of(year))) if cost.components]


def estimated_costs(operator: str, year: int) -> list[MonthCost]:
    """For every month with heat, at the nearest known market value where one is missing."""
    position = Position.at(operator)
    known = with_whole_market(inputs_for(position, year), position)
    market = NearestMarket(known.market, known.territories.values(), "middle")
    months = compute_months(replace(known, market=market), position.rows(Volume, inputs.Volume, month__year=year))
    costs = _by_month([cell for month in months for cell in month.cells])
    assumed = {item.month for item in market.assumed}
    return [cost._replace(estimated=bool(cost.components) and cost.month in assumed) for cost in costs]


def _by_month(year_cells: list[Cell]) -> list[MonthCost]:
    found = []
    for month, of_month in groupby(year_cells, key=lambda cell: cell.volume.month):
        cells = list(of_month)
        if (heat := sum((cell.volume.heat_mwh for cell in cells), ZERO)) > 0:
            price = round_half_up(sum((cell.volume.revenue_eur for cell in cells), ZERO) / heat, CENT_PLACES)
            partial = any(cell.cap_eur is None for cell in cells)
            found.append(MonthCost(month, average_components(cells) or {}, price, partial))
    return found
