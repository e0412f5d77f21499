"""What Art. 11.2 asks for, as the register stands: the figures that a seal would hold."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Sum

from registers.invoices.allocation.models import Outcome
from registers.invoices.reconciliation.cells import buckets_of
from registers.ledger import canonical
from registers.months import iso_month
from reporting.excess.balance import deductions_from
from reporting.exports.figures import HEAT_PLACES, figure, money
from reporting.exports.provenance import operator_name
from reporting.seals.models import Submission
from reporting.year.standing import Standing
from tariffs.method.arithmetic import GAMMA_PLACES, round_half_up
from tariffs.method.months import MonthTotals
from tariffs.method.year import Totals
from tariffs.results.years import Year


class Invoiced(NamedTuple):
    heat_mwh: Decimal
    revenue_eur: Decimal


InvoicedMonths = dict[tuple[str, date], Invoiced]


class Draft(NamedTuple):
    submission: Submission  # not recorded, and with no number, receipt or file
    months: list[dict[str, Any]]  # as in the JSON file


def draft_of(year: Year, invoiced: InvoicedMonths | None = None) -> Draft:
    """Quick on a stored year. The invoices are read as they are now, so the year must be today's."""
    summary, safeguard = year.summary, year.summary.safeguard_chosen
    sums = invoiced_months(year) if invoiced is None else invoiced

    def figures(totals: Totals | MonthTotals, network: str, months: Iterable[date]) -> dict[str, Any]:
        billed = _added(sums.get((network, month)) for month in months)
        return {
            "heat_mwh": figure(totals.heat_mwh, HEAT_PLACES),
            "R": money(totals.revenue_eur),
            "VR": None if safeguard else money(totals.cap_eur),
            "R_conventional": money(totals.conventional_eur) if safeguard else None,
            "invoiced_heat_mwh": figure(billed.heat_mwh, HEAT_PLACES) if billed else None,
            "invoiced_R": money(billed.revenue_eur) if billed else None,
        }

    networks, months = [], []
    for network in summary.networks:
        code = network.network.code
        networks.append(
            {
                "network": code,
                "name": network.network.name,
                "gamma": network.mix and f"{round_half_up(network.mix.gamma, GAMMA_PLACES):f}",
                "safeguard_coefficient": figure(network.coefficient) if safeguard else None,
                **figures(network.totals, code, network.service),
            }
        )
        for month, totals in network.months.items():
            months.append({"network": code, "month": iso_month(month), **figures(totals, code, [month])})
    whole = _added(sums.values())
    submission = Submission(
        operator_id=year.operator,
        year=summary.year,
        operator_name=operator_name(year),
        in_scope=summary.in_scope,
        safeguard=safeguard,
        revenue_eur=summary.totals.revenue_eur,
        cap_eur=Standing.of(summary).cap_eur,  # type: ignore[misc]  # `None` only in an incomplete year
        deductions_eur=deductions_from(year.position, summary.year),
        heat_mwh=summary.totals.heat_mwh,
        invoiced_heat_mwh=whole.heat_mwh if whole else None,
        invoiced_revenue_eur=whole.revenue_eur if whole else None,
        networks=networks,
        months_sha256=canonical.digest(canonical.encode({"months": months})),
    )
    return Draft(submission, months)


def invoiced_months(year: Year) -> InvoicedMonths:
    """By network and month, for those that count and have invoices."""
    counted = {(network.network.code, month) for network in year.summary.networks for month in network.service}
    allocated = buckets_of(year.operator, year.summary.year).filter(outcome=Outcome.ALLOCATED)
    sums = allocated.values_list("network", "month").annotate(Sum("heat_kwh"), Sum("amount_eur"))
    return {
        (code, month): Invoiced(kwh / 1000, amount) for code, month, kwh, amount in sums if (code, month) in counted
    }


def _added(parts: Iterable[Invoiced | None]) -> Invoiced | None:
    known = [part for part in parts if part]
    if len(known) == 1:
        return known[0]
    return Invoiced(*map(sum, zip(*known, strict=True))) if known else None  # type: ignore[arg-type]
