"""Each year's excess, what has been deducted for it, and what is still open, in a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext
from typing import Any, NamedTuple

from django.db.models import Count, Q, Sum

from reporting.excess.models import Deduction
from reporting.submissions.queries import latest_submissions
from tariffs.contracts.models import GrantedCoefficient, SafeguardChoice
from tariffs.method.arithmetic import EXACT, ZERO
from tariffs.method.articles import safeguard_cap_eur
from tariffs.results.loading import Position, load_rule_sets
from tariffs.results.models import MonthResult
from tariffs.rules.models import RuleSet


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
    sums = (
        MonthResult.objects.filter(operator=operator)
        .exclude(month__year__in=sealed)
        .values("month__year", "network")
        .annotate(
            revenue=Sum("revenue_eur"),
            priced=Sum("priced_revenue_eur"),
            cap=Sum("cap_eur"),
            conventional=Sum("conventional_eur"),
            unpriced=Count("id", filter=Q(conventional_eur=None)),
        )
    )
    years: dict[int, list[Any]] = defaultdict(list)
    for row in sums:
        years[row["month__year"]].append(row)
    chosen = set(SafeguardChoice.objects.current(operator).filter(chosen=True).values_list("year", flat=True))
    rules = load_rule_sets(RuleSet.objects.current(None).filter(year__in=chosen))
    granted = {row.key: row.coefficient for row in GrantedCoefficient.objects.current(operator).filter(year__in=chosen)}

    def figures(year: int, rows: list[Any]) -> Figures:
        revenue, priced, cap = (sum((row[name] for row in rows), ZERO) for name in ("revenue", "priced", "cap"))
        if year not in chosen:
            return Figures(priced, cap)
        if any(row["unpriced"] for row in rows):
            return Figures(revenue, None, True)
        usual = rules[year]["k_salvaguardia"]
        weighted = sum((granted.get((row["network"], year), usual) * row["conventional"] for row in rows), ZERO)
        return Figures(revenue, safeguard_cap_eur(weighted), True)

    with localcontext(EXACT):
        return {year: figures(year, rows) for year, rows in years.items()}
