"""The register of Art. 9 as pages: the year, and the cells of a network or a month."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.months import iso_month, months_of
from registers.pages.formats import NOTHING, number
from registers.pages.moments import as_of
from registers.pages.parameters import link, month_in, one_of, with_query
from reporting.excess.balance import deductions_from
from reporting.submissions.queries import latest_submission
from reporting.year.remedies import remedies
from reporting.year.standing import Standing
from tariffs.method.inputs import DeclaredGamma
from tariffs.method.months import Cell, MonthTotals, NetworkMonth, total_if_whole
from tariffs.method.trace import Gap
from tariffs.method.year import NetworkYear, Totals, YearSummary, summarise
from tariffs.results.loading import Position
from tariffs.results.wording import describe_notices
from tariffs.results.years import StoredYear, compute_part, inputs_for, year_at


class NetworkRow(NamedTuple):
    year: NetworkYear
    url: str
    gamma_fact: tuple[str, int] | None
    gamma_declared: bool
    partial: bool
    months: list[tuple[str, str, str, bool]]  # link, revenue, cap, and whether the first passes the second


class MonthRow(NamedTuple):
    month: date
    url: str
    totals: Totals | None
    headroom_so_far_eur: Decimal
    partial: bool


class CellRow(NamedTuple):
    category: str
    url: str
    avoided_cost: str
    figures: list[str]  # under the headings of `year/sums.html`


def moment_shown(request: HttpRequest) -> dict[str, Any]:
    """What `year/as_of.html` needs. Links stay at that moment by carrying `as_of`, or the query string `kept`."""
    text = request.GET.get("as_of", "")
    return {"moment": as_of(request), "as_of": text, "kept": with_query("", as_of=text)}


@guarded(Right.READ)
def year(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """`?through=YYYY-MM` stops at that month; `?as_of=` shows what the register said then."""
    shown, through = moment_shown(request), month_in(request, year, "through")
    months = months_of(year)[: through.month if through else 12]
    found = year_at(vat, year, shown["moment"], len(months))
    summary, cells = found.summary, link("network_year", vat, year)
    standing = Standing.of(summary)
    deducted = Decimal(0) if len(months) < 12 else deductions_from(found.position, year)
    page = {
        **shown,
        "vat": vat,
        "year": year,
        "through": through,
        "calendar": months_of(year),
        "summary": summary,
        "standing": standing,
        "sealed": None if shown["moment"] else latest_submission(vat, year),
        "deducted": deducted,
        "net_cap": None if standing.cap_eur is None else standing.cap_eur - deducted,
        "net_headroom": None if standing.headroom_eur is None else standing.headroom_eur - deducted,
        "updating": isinstance(found, StoredYear) and found.updating,
        "notices": describe_notices(summary).values(),
        "missing": remedies(vat, year, summary.gaps, request.get_full_path()),
        "networks": [_network_row(summary, own, months, cells, shown["as_of"]) for own in summary.networks],
        "months": _month_rows(summary, months, cells, shown["as_of"]),
    }
    return render(request, "year/register.html", page)


def _lacks(summary: YearSummary, own: NetworkYear) -> list[Gap]:
    return own.volume_gaps + (own.contract_gaps if summary.safeguard_chosen else own.value_gaps)


def _network_row(summary: YearSummary, own: NetworkYear, months: list[date], path: str, moment: str) -> NetworkRow:
    url, safeguard = with_query(path, network=own.network.code, as_of=moment), summary.safeguard_chosen
    cells = [
        (f"{url}&month={iso_month(month)}", *_in_brief(own.months[month], safeguard))
        if month in own.months
        else ("", NOTHING, NOTHING, False)
        for month in months
    ]
    fact = own.mix.gamma_steps()[0].fact if own.mix else None
    declared = own.mix is not None and isinstance(own.mix.origin, DeclaredGamma)
    return NetworkRow(own, url, fact, declared, bool(_lacks(summary, own)), cells)


def _in_brief(totals: MonthTotals, safeguard: bool) -> tuple[str, str, bool]:
    cap = totals.conventional_eur if safeguard else None if totals.gaps else totals.cap_eur
    over = not safeguard and cap is not None and totals.revenue_eur > cap
    return number(totals.revenue_eur, 0), number(cap, 0), over


def _month_rows(summary: YearSummary, months: list[date], path: str, moment: str) -> list[MonthRow]:
    totals, rows, so_far = summary.by_month(), [], Decimal(0)
    lacking = {gap.month for own in summary.networks for gap in _lacks(summary, own)}
    for month in months:
        own = totals.get(month)
        so_far += own.headroom_eur if own else 0
        unpriced = own is not None and not own.priced and not summary.safeguard_chosen
        rows.append(
            MonthRow(month, with_query(path, month=month, as_of=moment), own, so_far, month in lacking or unpriced)
        )
    return rows


@guarded(Right.READ)
def network_year(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """Art. 9.1c and d: the cells of `?network=`, of `?month=`, or of both."""
    shown = moment_shown(request)
    position = Position.at(vat, shown["moment"])
    inputs = inputs_for(position, year)
    code, month = one_of(request, "network", inputs.networks), month_in(request, year)
    if not (code or month):
        return redirect(link("year", vat, year, as_of=shown["as_of"]))
    computed = compute_part(position, inputs, [month] if month else months_of(year), [code] if code else None)
    summary = summarise(inputs, year, (part.totals for part in computed))
    own = next((own for own in summary.networks if own.network.code == code), None)
    gaps = [gap for part in computed for gap in part.totals.gaps] + (own.volume_gaps if own and not month else [])
    path = link("cell", vat, year)
    groups = [
        (
            part.totals,
            Totals.of([part.totals]),
            [_cell_row(summary, part, cell, path, shown["as_of"]) for cell in part.cells],
        )
        for part in computed
    ]
    page = {
        **shown,
        "vat": vat,
        "year": year,
        "code": code,
        "month": month,
        "own": own,
        "name": own.network.name if own else inputs.networks[code][-1].name if code else "",
        "gamma_steps": own.mix.gamma_steps() if own and own.mix else [],
        "summary": summary,
        "groups": groups,
        "partial": bool(gaps),
        "missing": remedies(vat, year, gaps, request.get_full_path()),
        "grid_url": link("volume_grid", vat, year, network=code, month=month) if own or not code else "",
        "invoices_url": link("invoice_lines", vat, year, network=code, month=month),
        "whole_year_url": link("network_year", vat, year, network=code, as_of=shown["as_of"]),
    }
    return render(request, "year/cells.html", page)


def _cell_row(summary: YearSummary, part: NetworkMonth, cell: Cell, path: str, moment: str) -> CellRow:
    volume, cost, cap = cell
    url = with_query(path, network=volume.network, category=volume.category, month=volume.month, as_of=moment)
    if summary.safeguard_chosen:
        lines = [line.amount_eur for line in part.lines if line.driver.category == volume.category]
        amounts = [volume.revenue_eur, total_if_whole(lines), cap]
    else:
        amounts = [volume.revenue_eur, cap, None if cap is None else cap - volume.revenue_eur]
    figures = [number(volume.heat_mwh, 3), *(number(amount, 2) for amount in amounts)]
    return CellRow(volume.category, url, "" if cost.eur_mwh is None else number(cost.eur_mwh, 6), figures)
