"""The avoided cost by month and by component."""

from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from registers.months import months_of
from reporting.forecast.makeup import average_components
from reporting.forecast.queries import priced_cells
from tariffs.method.arithmetic import CENT_PLACES, ZERO, round_half_up
from tariffs.results.loading import Position


class MonthCost(NamedTuple):
    """A month's averages in €/MWh, over the cells that have an avoided cost."""

    month: date
    components: dict[str, Decimal]
    price_eur_mwh: Decimal
    partial: bool

    @property
    def eur_mwh(self) -> Decimal:
        return sum(self.components.values(), ZERO)


def monthly_costs(operator: str, year: int) -> list[MonthCost]:
    found, year_cells = [], priced_cells(Position.at(operator), year, months_of(year))
    for month, of_month in groupby(year_cells, key=lambda cell: cell.volume.month):
        cells = list(of_month)
        if components := average_components(cells):
            priced = [cell.volume for cell in cells if cell.cap_eur is not None]
            price = sum((volume.revenue_eur for volume in priced), ZERO) / sum(volume.heat_mwh for volume in priced)
            found.append(MonthCost(month, components, round_half_up(price, CENT_PLACES), len(priced) < len(cells)))
    return found
