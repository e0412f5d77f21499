"""The avoided cost by month and by component."""

from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from registers.months import months_of
from registers.volumes.models import Volume
from reporting.forecast.makeup import average_components
from tariffs.method import inputs
from tariffs.method.arithmetic import ZERO
from tariffs.method.months import compute_months
from tariffs.results.loading import Position
from tariffs.results.years import inputs_for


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
    position = Position.at(operator)
    known = inputs_for(position, year)
    volumes = position.rows(Volume, inputs.Volume, month__in=months_of(year))
    found = []
    for month, networks in groupby(compute_months(known, volumes), key=lambda part: part.totals.month):
        cells = [cell for network in networks for cell in network.cells]
        if components := average_components(cells):
            priced = [cell.volume for cell in cells if cell.cap_eur is not None]
            price = sum((volume.revenue_eur for volume in priced), ZERO) / sum(volume.heat_mwh for volume in priced)
            found.append(MonthCost(month, components, price, len(priced) < len(cells)))
    return found
