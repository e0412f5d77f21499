"""Each year's excess, what has been deducted for it, and what is still open, in a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from reporting.excess.models import Deduction
from reporting.excess.sums import YearSums, sums_by_year
from reporting.submissions.queries import latest_submissions
from tariffs.method.arithmetic import ZERO
from tariffs.method.year import summarise
from tariffs.results.loading import Position, load_inputs
from tariffs.results.models import MonthResult
from tariffs.results.storage import read_totals


class Figures(NamedTuple):
    revenue_eur: Decimal | None = None  # as far as it is comparable with the cap
    cap_eur: Decimal | None = None
    safeguard: bool = False
    sealed: bool = False


@dataclass(frozen=True)
class YearBalance:
    year: int
    figures: Figures  # those last sealed; for a year that is not, today's, which are provisional
    deductions_eur: Decimal  # taken off this year's cap
    deducted_later_eur: Decimal  # of this year's excess

    @property
    def net_cap_eur(self) -> Decimal | None:
        return None if self.figures.cap_eur is None else self.figures.cap_eur - self.deductions_eur

    @property
    def excess_eur(self) -> Decimal | None:
        """Over the net cap: a deduction that the year's revenue did not absorb is owed again."""
        revenue, cap = self.figures.revenue_eur, self.net_cap_eur
        return None if revenue is None or cap is None else max(revenue - cap, ZERO)

    @property
    def open_eur(self) -> Decimal:
        """Negative where a correction has brought the excess under what was already deducted."""
        return (self.excess_eur or ZERO) - self.deducted_later_eur


def deductions_from(position: Position, year: int) -> Decimal:
    """What is taken off that year's cap. VR and VS themselves stay as computed."""
    return sum(position.current(Deduction).filter(year=year).values_list("amount_eur", flat=True), ZERO)


def year_balances(operator: str) -> list[YearBalance]:
    """For every year that has figures or a deduction."""
    figures = {
        year: Figures(sealed.revenue_eur, sealed.cap_eur, sealed.safeguard, True)
        for year, sealed in latest_submissions(operator).items()
    }
    figures |= _unsealed_figures(operator, list(figures))
    taken: dict[int, Decimal] = defaultdict(Decimal)
    settled: dict[int, Decimal] = defaultdict(Decimal)
    for deduction in Deduction.objects.current(operator):
        taken[deduction.year] += deduction.amount_eur
        settled[deduction.excess_year] += deduction.amount_eur
    years = sorted({*figures, *taken, *settled})
    return [YearBalance(year, figures.get(year, Figures()), taken[year], settled[year]) for year in years]


def is_counted(balance: YearBalance, today: date) -> bool:
    """A year still running has no excess yet, unless the operator has sealed it or deducted for it."""
    return balance.figures.sealed or balance.year < today.year or bool(balance.deducted_later_eur)


def open_balance(balances: list[YearBalance], today: date) -> Decimal:
    return sum((balance.open_eur for balance in balances if is_counted(balance, today)), ZERO)


def _unsealed_figures(operator: str, sealed: list[int]) -> dict[int, Figures]:
    sums = {year: row for year, row in sums_by_year(operator).items() if year not in sealed}
    figures = {year: _against_avoided_cost(row) for year, row in sums.items() if not row.safeguard}
    return figures | _against_safeguard(operator, [year for year, row in sums.items() if row.safeguard])


def _against_avoided_cost(sums: YearSums) -> Figures:
    nothing_priced = sums.revenue_eur and not (sums.priced_revenue_eur or sums.cap_eur)
    return Figures(sums.revenue_eur) if nothing_priced else Figures(sums.priced_revenue_eur, sums.cap_eur)


def _against_safeguard(operator: str, years: list[int]) -> dict[int, Figures]:
    """Sums cannot tell whether the contracts cover every cell, and without that any revenue would look excessive."""
    if not years:
        return {}
    inputs = load_inputs(Position.at(operator), max(years))  # what VS reads of them holds for every year
    months = read_totals(MonthResult.objects.filter(operator=operator, month__year__in=years))
    summaries = (summarise(inputs, year, (totals for totals in months if totals.month.year == year)) for year in years)
    return {
        found.year: Figures(
            found.totals.revenue_eur, None if found.headroom_eur is None else found.binding_cap_eur, True
        )
        for found in summaries
    }
