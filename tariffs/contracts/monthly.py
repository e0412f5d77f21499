"""A contract type laid out by month: every term, and every value that the terms read."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.method.contracts import PERIOD_MONTHS, Contract, Pricing, period_start
from tariffs.method.formula import names_in, parse
from tariffs.method.safeguard import ContractPrices
from tariffs.method.series import SERIES
from tariffs.method.trace import Gap


class Place(NamedTuple):
    """Where a contract type applies. Empty codes mean anywhere."""

    network: str = ""
    category: str = ""

    def __str__(self) -> str:
        return " · ".join(filter(None, self))


class Row(NamedTuple):
    name: str
    periods_back: int  # above 0 for a value read through `prec`
    frequency: str  # of the term, or of the terms that read the value
    unit: str
    is_term: bool
    values: tuple[Decimal | None, ...]

    @property
    def symbol(self) -> str:
        return f"{'prec(' * self.periods_back}{self.name}{')' * self.periods_back}"

    @property
    def is_charge(self) -> bool:
        return self.is_term and bool(self.unit)

    @property
    def is_constant(self) -> bool:
        return None not in self.values and len(set(self.values)) == 1


class Table(NamedTuple):
    rows: tuple[Row, ...]  # what is read, then the terms, each after those that it needs
    gaps: tuple[Gap, ...]

    def term(self, name: str) -> Row:
        return next(row for row in self.rows if row.is_term and row.name == name)


def in_reading_order(contract: Contract, wanted: Iterable[str] | None = None) -> list[str]:
    """The terms wanted, or all in the order recorded, each after every term that it reads."""
    order: dict[str, None] = {}
    entered: set[str] = set()
    if wanted is None:
        wanted = sorted(contract.versions, key=lambda name: min(term.id for term in contract.versions[name]))
    pending = [(name, False) for name in reversed(list(wanted))]
    while pending:
        name, ready = pending.pop()
        if ready:
            order[name] = None
        elif name in contract.versions and name not in entered:
            entered.add(name)
            used = [used.text for term in contract.versions[name] for used, _earlier in names_in(parse(term.formula))]
            pending += [(name, True), *((other, False) for other in reversed(used))]
    return list(order)


def monthly_table(
    prices: ContractPrices,
    contract_type: str,
    place: Place,
    months: list[date],
    *,
    capped: bool = False,
    wanted: Iterable[str] | None = None,
) -> Table:
    """`capped` applies Art. 7.2. `wanted` keeps only those terms and what they need."""
    pricing = prices.pricing(contract_type, *place, capped=capped)
    read: dict[tuple[str, int, str], dict[date, Decimal | None]] = {}
    terms: list[Row] = []
    gaps: list[Gap] = []
    for name in in_reading_order(pricing.contract, wanted):
        evaluations = [pricing.evaluate(name, month) for month in months]
        last = pricing.contract.term(name, months[-1])
        terms.append(Row(name, 0, last.frequency, last.unit, True, tuple(found.value for found in evaluations)))
        gaps += (gap for found in evaluations for gap in found.gaps)
        for month in months:
            for key, value in _reads(pricing, name, month):
                read.setdefault(key, {})[month] = value
    rows = [Row(*key, _unit(prices, pricing, key[0]), False, tuple(map(read[key].get, months))) for key in read]
    return Table((*rows, *terms), tuple(dict.fromkeys(gaps)))


def _reads(pricing: Pricing, name: str, month: date) -> Iterator[tuple[tuple[str, int, str], Decimal | None]]:
    """Leaves out the terms of the same period, which have rows of their own."""
    contract = pricing.contract
    term = contract.term(name, month)
    start = period_start(term, month)
    for used, read_in in pricing.evaluate(name, month).reads:
        months_back = max((start.year - read_in.year) * 12 + start.month - read_in.month, 0)
        key = (used, -(-months_back // PERIOD_MONTHS[term.frequency]), term.frequency)
        if used not in contract.versions:
            yield key, pricing.outside(used, read_in)
        elif months_back and pricing.key(used, month) != (used, read_in):
            yield key, pricing.evaluate(used, read_in).value


def _unit(prices: ContractPrices, pricing: Pricing, name: str) -> str:
    if name in pricing.contract.versions:
        return pricing.contract.versions[name][-1].unit
    if name in prices.indices:
        return prices.indices[name].unit
    return "€/MWh" if name == "CE" else SERIES[name].units[0]
