"""Each year's revenue and cap, and its excess once some deductions are made, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from registers.ledger.position import Position
from registers.masterdata.models import OperatorProfile
from registers.tuples import unpacks_to
from reporting.excess.sums import YearSums, sums_by_year
from reporting.prior.models import PriorFiling
from reporting.seals.queries import latest_submissions
from tariffs.estimate.verdict import Verdict, Verdicts
from tariffs.method.arithmetic import ZERO
from tariffs.method.articles import in_scope
from tariffs.method.inputs import Inputs, Profile
from tariffs.method.market import Market
from tariffs.method.year import summarise
from tariffs.results.loading import load_inputs, load_rule_sets
from tariffs.results.models import MonthResult
from tariffs.results.storage import read_totals
from tariffs.rules.models import RuleSet


@unpacks_to(4)
class Figures(NamedTuple):
    revenue_eur: Decimal | None = None
    cap_eur: Decimal | None = None  # exact, and only where it covers all that revenue
    safeguard: bool = False
    sealed: bool = False
    in_scope: bool = True
    filed_before: bool = False  # they are those sent before the operator kept this register


@dataclass(frozen=True)
class YearBalance:
    year: int
    figures: Figures  # those last sealed, else those filed before, else today's, which are provisional
    deductions_eur: Decimal  # taken off this year's cap
    deducted_later_eur: Decimal  # of this year's excess
    estimated: Verdict | None = None  # see `verdicts.with_verdicts`

    @property
    def net_cap_eur(self) -> Decimal | None:
        return None if self.figures.cap_eur is None else self.figures.cap_eur - self.deductions_eur

    @property
    def is_open(self) -> bool:
        return self.figures.revenue_eur is not None and not (self.figures.sealed or self.figures.filed_before)

    @property
    def lacks_cap(self) -> bool:
        return self.figures.revenue_eur is not None and self.figures.cap_eur is None

    @property
    def verdict(self) -> Verdict:
        figures = self.figures
        return self.estimated or Verdict.exact(
            figures.revenue_eur, figures.cap_eur, self.deductions_eur, figures.in_scope
        )

    @property
    def excess_eur(self) -> Decimal | None:
        """Over the net cap: a deduction that the year's revenue did not absorb is owed again."""
        return self.verdict.excess_eur

    @property
    def open_eur(self) -> Decimal:
        """Negative where a correction has brought the excess under what was already deducted."""
        return ZERO if self.lacks_cap else (self.excess_eur or ZERO) - self.deducted_later_eur


class Deducted(NamedTuple):
    excess_year: int
    year: int
    amount_eur: Decimal


def balances_with(
    operator: str, deductions: Iterable[Deducted], only: Collection[int] | None = None
) -> list[YearBalance]:
    """For every year that has figures or a deduction, or for some of them."""
    figures = {
        year: Figures(sealed.revenue_eur, sealed.cap_eur, sealed.safeguard, True, sealed.in_scope)
        for year, sealed in latest_submissions(operator).items()
    }
    figures |= _unsealed_figures(operator, list(figures), only)
    taken: dict[int, Decimal] = defaultdict(Decimal)
    settled: dict[int, Decimal] = defaultdict(Decimal)
    for deduction in deductions:
        taken[deduction.year] += deduction.amount_eur
        settled[deduction.excess_year] += deduction.amount_eur
    years = sorted(year for year in {*figures, *taken, *settled} if only is None or year in only)
    return [YearBalance(year, figures.get(year, Figures()), taken[year], settled[year]) for year in years]


def _unsealed_figures(operator: str, sealed: list[int], only: Collection[int] | None) -> dict[int, Figures]:
    filed = {
        row.year: Figures(row.revenue_eur, row.cap_eur, row.safeguard, filed_before=True)
        for row in PriorFiling.objects.current(operator).exclude(year__in=sealed)
    }
    sums = {year: row for year, row in sums_by_year(operator, only).items() if year not in (*sealed, *filed)}
    figures = filed | {year: _against_avoided_cost(row) for year, row in sums.items() if not row.safeguard}
    figures |= _against_safeguard(operator, [year for year, row in sums.items() if row.safeguard])
    exempt = _out_of_scope(operator, list(figures))
    return {year: found._replace(in_scope=year not in exempt) for year, found in figures.items()}


def _out_of_scope(operator: str, years: list[int]) -> set[int]:
    """Art. 2.2, by each year's own power and threshold."""
    rule_sets = load_rule_sets(RuleSet.objects.current(None))
    profiles = OperatorProfile.objects.current(operator).values_list(*Profile._fields)
    inputs = Inputs(rule_sets, Market(()), {}, list(map(Profile._make, profiles)))
    exempt = set()
    for year in years:
        profile, ruled = inputs.profile(year), max((known for known in rule_sets if known <= year), default=None)
        if profile and ruled and not in_scope(profile.power_mw, rule_sets[ruled]):
            exempt.add(year)
    return exempt


def _against_avoided_cost(sums: YearSums) -> Figures:
    return Figures(sums.revenue_eur, None if sums.unpriced_months else sums.cap_eur)


def _against_safeguard(operator: str, years: list[int]) -> dict[int, Figures]:
    """Sums cannot tell whether the contracts cover every cell, and without that any revenue would look excessive."""
    if not years:
        return {}
    inputs = load_inputs(Position.at(operator), max(years))  # what VS reads of them holds for every year
    months = read_totals(MonthResult.objects.filter(operator=operator, month__year__in=years))
    summaries = (summarise(inputs, year, (totals for totals in months if totals.month.year == year)) for year in years)
    verdicts = {summary.year: Verdicts(summary).whole for summary in summaries}
    return {
        year: Figures(found.revenue_eur, found.cap.middle if found.cap and not found.unpriced else None, True)
        for year, found in verdicts.items()
    }
