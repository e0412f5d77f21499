"""One supply point's share of each line of VS, month by month."""

from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.ledger.position import Position
from registers.points.figures import Reading
from registers.points.placing import Place
from registers.points.queries import PointYear, point_years
from tariffs.method.arithmetic import EXACT
from tariffs.method.driver_sources import Sources
from tariffs.method.inputs import Term
from tariffs.method.point_sums import DIVISION, RANGE, charges_by_point, fault_of
from tariffs.method.quantities import RunningTotal, quantity_of, values_of, year_start
from tariffs.method.units import driver_unit


class Share(NamedTuple):
    """What one charge counts for a point in a month."""

    term: Term
    before_kwh: Decimal | None  # the running total, if the formula reads it
    quantity: Decimal | None
    fault: str = ""

    @property
    def unit(self) -> str:
        return driver_unit(self.term.unit)


class PointMonth(NamedTuple):
    month: date
    reading: Reading
    place: Place | None  # `None`: it waits
    shares: list[Share]


class Derived(NamedTuple):
    point: PointYear
    months: list[PointMonth]


def derive(position: Position, year: int, sources: Sources | None, codes: Collection[str]) -> list[Derived]:
    """For the few points of one page."""
    if sources is None:
        return []
    points = point_years(position.operator, year, position.own, with_year_before=True, codes=codes)
    with localcontext(EXACT):
        return [Derived(point, list(_months(point, sources))) for point in points]


def _months(point: PointYear, sources: Sources) -> Iterator[PointMonth]:
    running = RunningTotal(point.readings, point.year_before)
    for month, reading, place in point.months():
        if place is None or not sources.is_placed(place.network, place.category, month):
            yield PointMonth(month, reading, None, [])
        else:
            terms = charges_by_point(sources.contracts.get(place.contract_type), month)
            yield PointMonth(month, reading, place, [_share(term, month, reading, running) for term in terms])


def _share(term: Term, month: date, reading: Reading, running: RunningTotal) -> Share:
    formula, before = quantity_of(term.quantity), running.before(month.month, year_start(term))
    shown = before if "calore_prima" in formula.reads else None
    try:
        return Share(term, shown, formula.of(values_of(reading, month, before)))
    except (KeyError, ArithmeticError) as error:
        fault = fault_of(error)
        sentences = {DIVISION: _("divide per zero"), RANGE: _("fuori scala")}
        return Share(term, shown, None, sentences.get(fault) or _("manca %(column)s") % {"column": fault})
