"""What the API offers, one module a subject, in the order of the schema."""

from reporting.api.resources import (
    consumption,
    doubts,
    evidence,
    forecast,
    history,
    imports,
    invoices,
    market,
    missing,
    planning,
    price_sheets,
    prior,
    reconciliation,
    register,
    results,
    returns,
    safeguard,
    submissions,
)

_MODULES = (
    register,
    market,
    missing,
    imports,
    results,
    doubts,
    forecast,
    planning,
    safeguard,
    consumption,
    price_sheets,
    invoices,
    reconciliation,
    history,
    evidence,
    submissions,
    prior,
    returns,
)
GROUPS = [*(module.GROUP for module in _MODULES), submissions.SUPERVISION]
