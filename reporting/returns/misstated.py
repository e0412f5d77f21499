"""The sealed figures that do not follow from a return's own inputs.

No signature covers the inputs, so this is also how a change to them shows.
"""

from collections.abc import Iterator
from typing import Any

from registers.months import iso_month
from reporting.exports.figures import HEAT_PLACES, figure, money
from reporting.returns.declared import Declared, DeclaredMonth, DeclaredNetwork
from tariffs.method.arithmetic import GAMMA_PLACES, ZERO, round_half_up
from tariffs.method.months import MonthTotals
from tariffs.method.year import NetworkYear, Totals, YearSummary

Item = dict[str, Any]


def misstated_figures(declared: Declared, months: list[DeclaredMonth], summary: YearSummary) -> Iterator[Item]:
    cap = summary.binding_cap_eur if summary.complete else None
    excess = max(declared.R - declared.cap_eur + declared.deductions, ZERO)
    yield from differing("safeguard", declared.VS is not None, summary.safeguard_chosen)
    yield from differing("in_scope", declared.in_scope, summary.in_scope)
    yield from differing("R", declared.R, summary.totals.revenue_eur)
    yield from differing("cap", declared.cap_eur, cap)
    yield from differing("heat_mwh", declared.heat_mwh, summary.totals.heat_mwh)
    if declared.in_scope:
        yield from differing("net_excess", declared.net_excess, excess)
    stated = {row.network: row for row in declared.networks}
    worked = {network.network.code: network for network in summary.networks}
    for code in sorted({*stated, *worked}):
        row, network = stated.get(code), worked.get(code)
        if row and network:
            yield from _of_network(row, network) or _of_months(months, network)
        else:
            yield from differing("R", row.R if row else None, network.totals.revenue_eur if network else None, code)


def _of_network(row: DeclaredNetwork, network: NetworkYear) -> list[Item]:
    gamma = round_half_up(network.mix.gamma, GAMMA_PLACES) if network.mix else None
    found = [*_of_sums(row, network.totals), *differing("gamma", row.gamma, gamma, row.network)]
    if row.safeguard_coefficient is not None:
        found += differing("safeguard_coefficient", row.safeguard_coefficient, network.coefficient, row.network)
    return found


def _of_months(months: list[DeclaredMonth], network: NetworkYear) -> Iterator[Item]:
    """Changes that cancel out in the network's year."""
    code = network.network.code
    stated = {row.month: row for row in months if row.network == code}
    worked = {iso_month(month): totals for month, totals in network.months.items()}
    for month in sorted({*stated, *worked}):
        row, totals = stated.get(month), worked.get(month)
        if row and totals:
            found = _of_sums(row, totals)
        else:
            found = differing("R", row.R if row else None, totals.revenue_eur if totals else None, code)
        yield from ({**item, "months": [month]} for item in found)


def _of_sums(row: DeclaredNetwork | DeclaredMonth, totals: Totals | MonthTotals) -> list[Item]:
    found = differing("R", row.R, totals.revenue_eur, row.network)
    found += differing("heat_mwh", row.heat_mwh, totals.heat_mwh, row.network)
    if row.VR is not None:
        found += differing("cap", row.VR, totals.cap_eur, row.network)
    if row.R_conventional is not None:
        found += differing("R_conventional", row.R_conventional, totals.conventional_eur, row.network)
    return found


def differing(name: str, stated: Any, worked: Any, network: str = "") -> list[Item]:
    if stated == worked:
        return []
    in_euros = name in ("R", "R_conventional", "cap", "net_excess")

    def text(value: Any) -> str | None:
        if isinstance(value, bool):
            return str(value).lower()
        return money(value) if in_euros else figure(value, HEAT_PLACES)

    effect = money(stated - worked) if in_euros and None not in (stated, worked) else None
    return [
        {
            "kind": "figure",
            "name": name,
            "place": network,
            "used": text(stated),
            "shipped": text(worked),
            "effect": effect,
        }
    ]
