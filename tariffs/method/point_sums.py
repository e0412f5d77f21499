"""A year of supply points added up by cell and contract type, in one pass."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple, Protocol

from registers.months import months_of
from registers.points.figures import Reading, written
from tariffs.method.arithmetic import EXACT, ZERO
from tariffs.method.contracts import Contract, contracts_of
from tariffs.method.inputs import Term
from tariffs.method.quantities import COLUMNS, RunningTotal, quantity_of, values_of, year_start

Place = tuple[str, str, str]  # network, category and contract type
NOWHERE: Place = ("", "", "")
_FINEST = Decimal("1e-50")
DIVISION, RANGE = "division", "range"  # the faults of a formula; any other names a column that a point lacks


class Point(Protocol):
    @property
    def readings(self) -> Sequence[Reading | None]: ...
    @property
    def places(self) -> Sequence[Place | None]: ...
    @property
    def year_before(self) -> Sequence[Reading | None]: ...


class ChargeSum(NamedTuple):
    charge: str
    quantity: Decimal
    faults: tuple[str, ...]


class CellSum(NamedTuple):
    """The points of one contract type in a cell. With no network, those that wait for a rule."""

    network: str
    category: str
    month: date
    contract_type: str
    points: int
    heat_kwh: Decimal
    revenue_eur: Decimal | None  # `None` unless every point has it
    charges: tuple[ChargeSum, ...]


class Outlier(NamedTuple):
    """A point's month with far more heat than any other of its year."""

    row: int
    month: date
    heat_kwh: Decimal
    next_kwh: Decimal


class PointSums(NamedTuple):
    cells: Sequence[CellSum] = ()
    # The networks and months of the year before in which this year's points have figures, where a charge reads them.
    earlier: Sequence[tuple[str, date]] = ()
    points: int = 0
    outliers: Sequence[Outlier] = ()


def charges_by_point(contract: Contract | None, month: date) -> list[Term]:
    terms = (contract.term(name, month) for name in sorted(contract.versions)) if contract else ()
    return [term for term in terms if term.quantity]


def fault_of(error: Exception) -> str:
    if isinstance(error, KeyError):
        return COLUMNS[error.args[0]]
    return DIVISION if isinstance(error, ZeroDivisionError) else RANGE


class _Adder:
    def __init__(self, month: date, terms: list[Term]) -> None:
        self.month, self.names = month, [term.name for term in terms]
        self.formulas = [(at, quantity_of(term.quantity).of, year_start(term)) for at, term in enumerate(terms)]
        self.points, self.heat_kwh = 0, ZERO
        self.revenue_eur: Decimal | None = ZERO
        self.quantities = [ZERO] * len(terms)
        self.faults: list[set[str]] = [set() for _term in terms]

    def add(self, reading: Reading, running: RunningTotal) -> None:
        self.points += 1
        self.heat_kwh += reading.heat_kwh
        if self.revenue_eur is not None:
            self.revenue_eur = None if reading.revenue_eur is None else self.revenue_eur + reading.revenue_eur
        if not self.formulas:
            return
        values, counted_from = values_of(reading, self.month), 0
        for at, work, start in self.formulas:
            if start != counted_from:
                values["calore_prima"], counted_from = running.before(self.month.month, start), start
            try:
                self.quantities[at] += work(values)
            except (KeyError, ArithmeticError) as error:
                self.faults[at].add(fault_of(error))

    def total(self, place: Place) -> CellSum:
        charges = tuple(
            map(ChargeSum, self.names, map(_settled, self.quantities), (tuple(sorted(own)) for own in self.faults))
        )
        return CellSum(*place[:2], self.month, place[2], self.points, self.heat_kwh, self.revenue_eur, charges)


def _settled(quantity: Decimal) -> Decimal:
    """Twelfths that add up to a whole number give that number."""
    return Decimal(written(quantity.quantize(_FINEST, context=EXACT)))


def sum_points(points: Iterable[Point], terms: Iterable[Term], year: int) -> PointSums:
    contracts, months, count = contracts_of(terms), months_of(year), 0
    adders: dict[tuple[Place, date], _Adder] = {}
    earlier: set[tuple[str, date]] = set()
    months_before = months_of(year - 1)
    with localcontext(EXACT):
        for point in points:
            count += 1
            running = RunningTotal(point.readings, point.year_before)
            for month, reading, place in zip(months, point.readings, point.places, strict=True):
                if reading:
                    key = (place or NOWHERE, month)
                    if key not in adders:
                        adders[key] = _Adder(month, charges_by_point(contracts.get(key[0][2]), month))
                    adders[key].add(reading, running)
            if point.year_before and (first := next(filter(None, point.places), None)):
                recorded = zip(months_before, point.year_before, strict=True)
                earlier.update((first[0], month) for month, reading in recorded if reading)
    return PointSums(sorted(adder.total(place) for (place, _month), adder in adders.items()), sorted(earlier), count)
