"""The published values that a year's figures were worked out from."""

from collections.abc import Iterable

from tariffs.method.boilers import GasPrice, QuotedPrice
from tariffs.method.gas_bill import GasBill
from tariffs.method.market import Schedule
from tariffs.method.months import Cell
from tariffs.method.series import SERIES


def schedules_used(cells: Iterable[Cell]) -> list[Schedule]:
    """In the order of the gas bill."""
    costs = {cell.cost for cell in cells}
    sources: set[object] = {cost.boiler.price for cost in costs if cost.boiler}
    terms = {cost.terms for cost in costs if cost.terms}
    sources |= {rate for own in terms for rate in (own.fuel_vat, own.heat_vat)}
    sources |= {read.origin for cost in costs if cost.own for read in cost.own.reads.values()}
    origins = {origin for source in sources for origin in _origins(source)}
    found = {line.schedule for bill in origins if isinstance(bill, GasBill) for line in bill.lines}
    found |= {origin for origin in origins if isinstance(origin, Schedule)}
    order = list(SERIES)
    return sorted(found, key=lambda s: (order.index(s.series), s.zone, s.user_class, s.first_month, s.id))


def _origins(source: object) -> tuple[object, ...]:
    if isinstance(source, GasPrice):
        return source.cmem, source.others
    return (source.quotation if isinstance(source, QuotedPrice) else source,)
