"""The register of Art. 9 as pages: the year, and the cells of a network or a month."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import NOTHING, number, number_writer
from registers.ledger.position import Position
from registers.months import iso_month, months_of
from registers.pages.moments import as_of
from registers.pages.parameters import link, month_in, one_of, with_query
from registers.tuples import unpacks_to
from reporting.excess.verdicts import verdicts_of
from reporting.seals.queries import latest_submission
from reporting.year.remedies import remedies
from tariffs.estimate.verdict import Verdict, Verdicts
from tariffs.estimate.years import estimate_of
from tariffs.method.inputs import DeclaredGamma
from tariffs.method.months import Cell, MonthTotals, NetworkMonth, total_if_whole
from tariffs.method.trace import Gap
from tariffs.method.year import NetworkYear, Totals, YearSummary, summarise
from tariffs.results.wording import describe_notices
from tariffs.results.years import StoredYear, Year, kept_inputs, kept_part, year_at


@unpacks_to(6)
class NetworkRow(NamedTuple):
    year: NetworkYear
    url: str
    gamma_fact: tuple[str, int] | None
    gamma_declared: bool
    partial: bool
    months: list[tuple[str, str, str, bool]]  # link, revenue, cap, and whether the first passes the second
    verdict: Verdict = Verdict()  # against VR


@unpacks_to(5)
class MonthRow(NamedTuple):
    month: date
    url: str
    totals: Totals | None
    headroom_so_far_eur: Decimal | None
    partial: bool
    verdict: Verdict = Verdict()  # against VR
    so_far: Verdict = Verdict()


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
    verdict, against_vr = verdicts_of(found).whole, _against_avoided_cost(found)
    page = {
        **shown,
        "vat": vat,
        "year": year,
        "through": through,
        "calendar": months_of(year),
        "summary": summary,
        "verdict": verdict,
        "total": against_vr.whole,
        "sealed": None if shown["moment"] else latest_submission(vat, year),
        "present": found.present if isinstance(found, StoredYear) else None,
        "updating": isinstance(found, StoredYear) and found.updating,
        "notices": describe_notices(summary).values(),
        "missing": remedies(vat, year, summary.gaps, request.get_full_path()),
        "networks": [_network_row(against_vr, own, months, cells, shown["as_of"]) for own in summary.networks],
        "months": _month_rows(against_vr, months, cells, shown["as_of"]),
    }
    return render(request, "year/register.html", page)


def _against_avoided_cost(year: Year) -> Verdicts:
    """For the tables, whose rows add up before deductions."""
    return Verdicts(year.summary, estimate=estimate_of(year, False), safeguard=False)


def _lacks(summary: YearSummary, own: NetworkYear) -> list[Gap]:
    return own.volume_gaps + (own.contract_gaps if summary.safeguard_chosen else own.value_gaps)


def _network_row(verdicts: Verdicts, own: NetworkYear, months: list[date], path: str, moment: str) -> NetworkRow:
    summary, code = verdicts.summary, own.network.code
    url, write = with_query(path, network=code, as_of=moment), number_writer()
    cells = [
        (f"{url}&month={iso_month(month)}", *_in_brief(own.months[month], summary, write))
        if month in own.months
        else ("", NOTHING, NOTHING, False)
        for month in months
    ]
    fact = own.mix.gamma_steps()[0].fact if own.mix else None
    declared = own.mix is not None and isinstance(own.mix.origin, DeclaredGamma)
    return NetworkRow(own, url, fact, declared, bool(_lacks(summary, own)), cells, verdicts.of_network(code))


def _in_brief(totals: MonthTotals, summary: YearSummary, write: Callable[..., str]) -> tuple[str, str, bool]:
    safeguard = summary.safeguard_chosen
    cap = totals.conventional_eur if safeguard else None if totals.gaps else totals.cap_eur
    over = not safeguard and cap is not None and totals.revenue_eur > cap and summary.in_scope
    return write(totals.revenue_eur, 0), write(cap, 0), over


def _month_rows(verdicts: Verdicts, months: list[date], path: str, moment: str) -> list[MonthRow]:
    summary, rows = verdicts.summary, []
    totals, lacking = summary.by_month(), {gap.month for own in summary.networks for gap in _lacks(summary, own)}
    for month in months:
        own, so_far, url = totals.get(month), verdicts.through(month), with_query(path, month=month, as_of=moment)
        partial = month in lacking or (own is not None and not own.priced and not summary.safeguard_chosen)
        rows.append(MonthRow(month, url, own, so_far.headroom_eur, partial, verdicts.of_month(month), so_far))
    return rows


@guarded(Right.READ)
def network_year(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """Art. 9.1c and d: the cells of `?network=`, of `?month=`, or of both."""
    shown = moment_shown(request)
    position = Position.at(vat, shown["moment"])
    inputs = kept_inputs(position, year)
    code, month = one_of(request, "network", inputs.networks), month_in(request, year)
    if not (code or month):
        return redirect(link("year", vat, year, as_of=shown["as_of"]))
    computed = kept_part(position, inputs, [month] if month else months_of(year), [code] if code else None)
    summary = summarise(inputs, year, (part.totals for part in computed))
    own = next((own for own in summary.networks if own.network.code == code), None)
    gaps = [gap for part in computed for gap in part.totals.gaps] + (own.volume_gaps if own and not month else [])
    path, verdicts = link("cell", vat, year), _against_avoided_cost(Year(position, inputs, summary))
    groups = [
        (
            part.totals,
            Totals.of([part.totals]),
            verdicts.of_network(*part.totals[:2]),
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
        "total": verdicts.whole,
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
        amounts = [volume.revenue_eur, cap, None if cap is None or not summary.in_scope else cap - volume.revenue_eur]
    figures = [number(volume.heat_mwh, 3), *(number(amount, 2) for amount in amounts)]
    return CellRow(volume.category, url, "" if cost.eur_mwh is None else number(cost.eur_mwh, 6), figures)
