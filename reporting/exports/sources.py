"""The published values that a year's figures were worked out from."""

from collections.abc import Iterable, Iterator

from tariffs.method.boilers import Boiler, GasPrice, QuotedPrice
from tariffs.method.gas_bill import GasBill
from tariffs.method.market import Schedule
from tariffs.method.months import Cell
from tariffs.method.series import SERIES


def schedules_used(cells: Iterable[Cell]) -> list[Schedule]:
    """In the order of the gas bill."""
    costs = {(cell.cost.boiler, cell.cost.terms) for cell in cells}
    origins = {origin for boiler in {boiler for boiler, _terms in costs} if boiler for origin in _origins(boiler)}
    found = {line.schedule for bill in origins if isinstance(bill, GasBill) for line in bill.lines}
    rates = {
        rate for terms in {terms for _boiler, terms in costs} if terms for rate in (terms.fuel_vat, terms.heat_vat)
    }
    found |= {origin for origin in origins | rates if isinstance(origin, Schedule)}
    order = list(SERIES)
    return sorted(found, key=lambda s: (order.index(s.series), s.zone, s.user_class, s.first_month, s.id))


def _origins(boiler: Boiler) -> Iterator[object]:
    price = boiler.price
    if isinstance(price, GasPrice):
        yield from (price.cmem, price.others)
    elif isinstance(price, QuotedPrice):
        yield price.quotation
