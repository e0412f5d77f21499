"""The verdict of an operator's year, net of its deductions, for pages, alerts and reports."""

from dataclasses import replace

from registers.ledger.position import Position
from reporting.excess.balance import deductions_from
from reporting.excess.years import YearBalance
from reporting.prior.models import PriorFiling
from tariffs.estimate.verdict import Verdict, Verdicts
from tariffs.estimate.years import estimate_of
from tariffs.results.kept import KeptWhenSettled, Present
from tariffs.results.years import Year, stored_year

_OPEN: KeptWhenSettled[Verdict] = KeptWhenSettled(256)


def verdicts_of(year: Year, safeguard: bool | None = None, *, estimated: bool = True) -> Verdicts:
    """Against the binding cap, unless `safeguard` asks for VS or for VR. Seals and bundles take no estimate."""
    summary = year.summary
    safeguard = summary.safeguard_chosen if safeguard is None else safeguard
    estimate = estimate_of(year, safeguard) if estimated else None
    return Verdicts(summary, deductions_from(year.position, summary.year), estimate, safeguard)


def verdict_of(year: Year, safeguard: bool | None = None, *, estimated: bool = True) -> Verdict:
    return verdicts_of(year, safeguard, estimated=estimated).whole


def prior_verdict(filed: PriorFiling, in_scope: bool) -> Verdict:
    """On the figures as they were filed."""
    deductions = deductions_from(Position.at(str(filed.operator_id)), filed.year)
    return Verdict.exact(filed.revenue_eur, filed.cap_eur, deductions, in_scope)


def with_verdicts(present: Present, balances: list[YearBalance]) -> list[YearBalance]:
    """Only a year that is still open is read again: its sums give no estimate, and do not tell what is missing."""

    def verdict(year: int) -> Verdict:
        return _OPEN.get(present, year, lambda: verdict_of(stored_year(present.operator, year)), years=[year])

    return [replace(balance, estimated=verdict(balance.year)) if balance.is_open else balance for balance in balances]
