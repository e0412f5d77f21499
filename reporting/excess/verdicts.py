"""The verdict of an operator's year, net of its deductions, for pages, alerts and reports."""

from reporting.excess.balance import YearBalance, deductions_from
from tariffs.estimate.verdict import Verdict, Verdicts
from tariffs.estimate.years import estimate_of
from tariffs.results.years import Year, stored_year


def verdicts_of(year: Year, safeguard: bool | None = None) -> Verdicts:
    """Against the binding cap, unless `safeguard` asks for VS or for VR."""
    summary = year.summary
    safeguard = summary.safeguard_chosen if safeguard is None else safeguard
    return Verdicts(summary, deductions_from(year.position, summary.year), estimate_of(year, safeguard), safeguard)


def verdict_of(year: Year, safeguard: bool | None = None) -> Verdict:
    return verdicts_of(year, safeguard).whole


def with_verdicts(operator: str, balances: list[YearBalance]) -> list[tuple[YearBalance, Verdict]]:
    """Only a year with revenue and no exact cap is read again, for its estimate."""
    return [
        (balance, verdict_of(stored_year(operator, balance.year)) if balance.lacks_cap else balance.verdict)
        for balance in balances
    ]
