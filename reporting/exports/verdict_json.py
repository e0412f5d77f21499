"""The verdict and the estimate under their public keys: see docs/reference/reports.md."""

from typing import Any

from registers.months import iso_months
from reporting.excess.verdicts import verdict_of
from reporting.exports.figures import money
from tariffs.estimate import wording
from tariffs.estimate.verdict import Verdict
from tariffs.results.years import Year


def year_verdict_json(year: Year, *, estimated: bool = True) -> dict[str, Any]:
    """Without `estimated`, for what must stay exact or incomplete: an incomplete year then has no `estimate`."""
    binding = verdict_of(year, estimated=estimated)
    found = verdict_json(binding, verdict_of(year, False, estimated=estimated) if binding.safeguard else binding)
    if found["estimate"] and not estimated:
        del found["estimate"]
    return found


def verdict_json(binding: Verdict, avoided_cost: Verdict) -> dict[str, Any]:
    """The two are the same unless the safeguard binds."""
    return {
        "verdict": binding.code,
        "decided_by": wording.deciders(binding, iso_months),
        "estimate": _estimate(binding, avoided_cost),
    }


def _estimate(binding: Verdict, avoided_cost: Verdict) -> dict[str, Any] | None:
    if not any(verdict.estimated or verdict.unpriced for verdict in (binding, avoided_cost)):
        return None
    return {
        **_range("VR", avoided_cost),
        **_range("VS", binding if binding.safeguard else Verdict()),
        "estimated_R": money(binding.estimated_eur),
        "unpriced_R": money(binding.unpriced_eur),
        "assumed": wording.assumptions(binding.assumed | avoided_cost.assumed, iso_months),
    }


def _range(symbol: str, verdict: Verdict) -> dict[str, str | None]:
    low, middle, high = map(money, verdict.cap or (None, None, None))
    return {symbol: middle, f"{symbol}_low": low, f"{symbol}_high": high}
