"""Operators side by side, year by year: price, margin, and what is still owed under Art. 8.2."""

from datetime import date
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from reporting.supervision.overview import Filer, filers
from tariffs.method.arithmetic import CENT_PLACES, PERCENT, ZERO, round_half_up
from tariffs.results.years import years_with_rules

# Iglewicz and Hoaglin's rule: 3.5 standard deviations, estimated from the median deviation. It marks; it judges nobody.
FEWEST_TO_COMPARE = 4
_DEVIATIONS = Decimal("3.5") / Decimal("0.6745")
# Operators that agree closely must not make an ordinary difference look odd.
_LEAST_EUR_MWH, _LEAST_POINTS = Decimal(15), Decimal(10)


class Point(NamedTuple):
    year: int
    eur_mwh: Decimal | None
    odd_price: bool
    margin_percent: Decimal | None  # of the net cap; negative beyond it
    odd_margin: bool
    declared_only: bool  # filed before the register was kept, or received with a cap that we could not establish
    balance_eur: Decimal  # the excesses so far, less the deductions so far


class Trend(NamedTuple):
    vat: str
    name: str
    years: list[Point | None]
    latest: Filer  # in its last year with a return

    @property
    def balance_eur(self) -> Decimal:
        return next(point.balance_eur for point in reversed(self.years) if point)


class Trends(NamedTuple):
    years: list[int]
    medians: list[tuple[Decimal | None, Decimal | None]]  # of price and margin
    rows: list[Trend]


def trends(last_year: int, today: date) -> Trends:
    """Of the operators that have a return in some year up to that one."""
    years, medians = [year for year in years_with_rules() if year <= last_year], []
    points: dict[str, dict[int, Point]] = {}
    latest: dict[str, Filer] = {}
    for year in years:
        of_year = {}
        for filer in filers(year, today):
            if filer.figures:
                earlier = list(points.setdefault(filer.vat, {}).values())
                latest[filer.vat] = filer
                of_year[filer.vat] = _point(filer, earlier[-1].balance_eur if earlier else ZERO)
        price, odd_prices = _outliers({vat: point.eur_mwh for vat, point in of_year.items()}, _LEAST_EUR_MWH)
        margin, odd_margins = _outliers({vat: point.margin_percent for vat, point in of_year.items()}, _LEAST_POINTS)
        medians.append((price, margin))
        for vat, point in of_year.items():
            points[vat][year] = point._replace(odd_price=vat in odd_prices, odd_margin=vat in odd_margins)
    rows = [Trend(vat, filer.name, list(map(points[vat].get, years)), filer) for vat, filer in latest.items()]
    return Trends(years, medians, sorted(rows, key=lambda row: (row.name.casefold(), row.vat)))


def _point(filer: Filer, owed_eur: Decimal) -> Point:
    figures, ours = filer.figures, filer.verdict
    assert figures is not None
    verdict = ours if ours and ours.cap else figures.verdict
    declared_only = verdict is not ours or figures is filer.prior
    price = round_half_up(figures.revenue_eur / figures.heat_mwh, CENT_PLACES) if figures.heat_mwh > 0 else None
    used = verdict.used_percent if verdict.in_scope else None
    margin = None if used is None else round_half_up(PERCENT - used, 1)
    balance = owed_eur + (verdict.excess_eur or ZERO) - figures.deductions_eur
    return Point(figures.year, price, False, margin, False, declared_only, balance)


def _outliers(values: dict[str, Decimal | None], least: Decimal) -> tuple[Decimal | None, set[str]]:
    """The median, and who stands far from it."""
    known = {vat: value for vat, value in values.items() if value is not None}
    middle = median(known.values()) if known else None
    if middle is None or len(known) < FEWEST_TO_COMPARE:
        return middle, set()
    reach = max(least, _DEVIATIONS * median(abs(value - middle) for value in known.values()))
    return middle, {vat for vat, value in known.items() if abs(value - middle) > reach}
