"""The page where heat and revenue are typed, with the cap that they give."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import NOTHING, number, number_writer
from registers.pages.grid import Grid
from registers.pages.parameters import link, month_in, one_of, with_query
from registers.pages.slots import Shown
from registers.volumes.grids import VolumeGrids
from reporting.excess.verdicts import verdict_of
from reporting.seals.queries import latest_submission
from reporting.year.remedies import remedies
from tariffs.estimate.verdict import Verdict
from tariffs.method.year import Totals, YearSummary
from tariffs.results.storage import read_cells
from tariffs.results.years import StoredYear, stored_results, stored_year

_BEFORE = "standing_before_saving"


@guarded(Right.READ, post=Right.ENTER)
def volume_grid(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """By network where `?network=` names one, and `?month=` then only places the cursor; else by month."""
    stored, grids = stored_year(vat, year), VolumeGrids(vat, year)
    summary, verdict = stored.summary, verdict_of(stored)
    network, month = one_of(request, "network", grids.networks), month_in(request, year)
    if network:
        grid = _of_network(grids, summary, network, month)
        gaps = [gap for own in summary.networks if own.network.code == network for gap in own.value_gaps]
    elif month:
        grid = _of_month(grids, summary, month, thorough=request.method == "POST")
        gaps = [gap for own in summary.networks if month in own.months for gap in own.months[month].gaps]
    else:
        return redirect(with_query(request.path, month=_month_to_enter(summary, grids.months)))
    if grid.save(request):
        request.session[_BEFORE] = [vat, year, [f if f is None else str(f) for f in _figures(verdict).values()]]
        return redirect(request.get_full_path())
    entered = {month for own in summary.networks for month in own.months}
    lacking = {gap.month for own in summary.networks for gap in own.volume_gaps}
    page = {
        "vat": vat,
        "year": year,
        "grid": grid if grid.slots else None,
        "lacks_master_data": not (grids.networks and grids.categories),
        "verdict": verdict,
        "complete": summary.complete,
        "sealed": latest_submission(vat, year),
        "moved": _moved(request, stored, verdict),
        "present": stored.present,
        "updating": stored.updating and request.method != "POST",
        "networks": {code: versions[-1].name for code, versions in grids.networks.items()},
        "network": network,
        "invoices_url": link("invoice_lines", vat, year, network=network, month=None if network else month),
        "excluded": any(own.code == network for own in summary.excluded),
        "month": None if network else month,
        "months": [(other, other in entered, other in lacking) for other in grids.months],
        "missing": remedies(vat, year, () if summary.safeguard_chosen else gaps, request.get_full_path()),
    }
    return render(request, "year/entry.html", page)


def _month_to_enter(summary: YearSummary, months: list[date]) -> date:
    """The last month begun if it is not finished, else the one after."""
    last = max((month for own in summary.networks for month in own.months), default=None)
    lacking = {gap.month for own in summary.networks for gap in own.volume_gaps}
    return next((month for month in months if month in lacking and month >= (last or month)), last or months[0])


def _figures(verdict: Verdict) -> dict[str, Decimal | None]:
    cap = verdict.cap.middle if verdict.cap else None
    return {"revenue_eur": verdict.revenue_eur, "cap_eur": cap, "headroom_eur": verdict.headroom_eur}


def _moved(request: HttpRequest, stored: StoredYear, now: Verdict) -> dict[str, Decimal]:
    """How the revenue, cap and headroom differ from just before the last save. Told once, after the recompute."""
    if _BEFORE not in request.session or stored.updating:
        return {}
    vat, year, before = request.session.pop(_BEFORE)
    if (vat, year) != (stored.operator, stored.summary.year):
        return {}
    first = before[0] is None  # nothing was entered: else a figure that was unknown did not move from zero
    pairs = zip(_figures(now).items(), before, strict=True)
    return {name: new - Decimal(old or 0) for (name, new), old in pairs if new is not None and (old or first)}


def _amount(amount: Decimal | None, url: str = "", write: Callable[..., str] = number) -> Shown:
    return Shown(write(amount, 2), url, amount is not None and amount < 0)


def _margin(summary: YearSummary, amount: Decimal, write: Callable[..., str] = number) -> Shown:
    return _amount(amount if summary.in_scope else None, write=write)


def _against_cap(summary: YearSummary, totals: Totals | None, url: str = "") -> list[Shown]:
    if totals is None:
        return [Shown(NOTHING)] * 2
    if not totals.priced:
        return [Shown(_("incompleto"), url), Shown(NOTHING)]
    return [_amount(totals.cap_eur, url), _margin(summary, totals.headroom_eur)]


def _headings(summary: YearSummary) -> list[str]:
    if summary.safeguard_chosen:
        return [_("VR, per confronto (€)"), _("VR − R (€)")]
    return [_("Vincolo VR (€)"), _("Margine (€)")]


def _of_month(grids: VolumeGrids, summary: YearSummary, month: date, *, thorough: bool) -> Grid:
    used = {
        own.network.code: {category for totals in own.months.values() for category in totals.categories}
        for own in summary.networks
    }
    grid = grids.of_month(month, used, thorough=thorough)
    results = stored_results(grids.operator, grids.year).filter(month=month)
    cells: dict[Any, Any] = {cell[:3]: cell for cell in read_cells(results)}
    path, write = link("cell", grids.operator, grids.year), number_writer()
    for row, slot in zip(grid.rows, grid.slots.values(), strict=True):
        cell = cells.get(tuple(slot.fixed.values()))
        if cell is None:
            row.results = [Shown(NOTHING)] * 3
        elif cell.cap_eur is None:
            row.results = [Shown(NOTHING), Shown(_("incompleto"), with_query(path, **slot.fixed)), Shown(NOTHING)]
        else:
            cap = _amount(cell.cap_eur, with_query(path, **slot.fixed), write)
            margin = _margin(summary, cell.cap_eur - cell.revenue_eur, write)
            row.results = [Shown(write(cell.avoided_cost_eur_mwh, 6)), cap, margin]
    entered = [own.months[month] for own in summary.networks if month in own.months]
    grid.result_headings = [_("CE (€/MWh)"), *_headings(summary)]
    grid.totals = [*grid.totals, Shown(""), *_against_cap(summary, Totals.of(entered) if entered else None)]
    return grid


def _of_network(grids: VolumeGrids, summary: YearSummary, network: str, focus: date | None) -> Grid:
    grid = grids.of_network(network, focus)
    own = next((own for own in summary.networks if own.network.code == network), None)
    for row, month in zip(grid.rows, grids.months, strict=True):
        totals = Totals.of([own.months[month]]) if own and month in own.months else None
        row.results = _against_cap(
            summary, totals, link("network_year", grids.operator, grids.year, network=network, month=month)
        )
    grid.result_headings = _headings(summary)
    grid.totals = [*grid.totals, *_against_cap(summary, own.totals if own and own.months else None)]
    return grid
