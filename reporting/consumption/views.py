"""A year's consumption by cell, and what can be done with it as a whole."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import number, spoken_months
from registers.ledger.position import Position
from registers.pages.editing import edit_fact
from registers.pages.moments import as_of
from registers.pages.operations import bound, carried_out
from registers.pages.parameters import link, one_of
from registers.points.operations import invoiced_without_point_kwh, take_invoiced_consumption
from registers.recording import author_name
from reporting.consumption.forms import ReasonForm, SourceForm
from reporting.consumption.heat import heat_cells, heat_fingerprint, take_heat
from tariffs.method.driver_sources import Sources
from tariffs.points.models import DriverSource
from tariffs.results.loading import load_sources

CELLS_A_PAGE = 60


@guarded(Right.READ)
def consumption(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    position = Position.at(vat, as_of(request))
    sources = load_sources(position, year)
    context = {"vat": vat, "year": year, "moment": as_of(request), "sources": sources}
    if sources:
        networks = sorted({cell[0] for cell in sources.by_cell})
        network = one_of(request, "network", sources.networks)
        cells = heat_cells(position, year, sources, network)
        different = [cell for cell in cells if cell.differs]
        takeable = [cell for cell in different if cell.can_be_taken]
        corrected = sum(cell.registered_mwh is not None for cell in takeable)
        shown = different if request.GET.get("different") else cells
        context |= {
            "networks": {code: sources.networks[code][-1].name for code in networks},
            "network": network,
            "heat_mwh": sum(group.heat_kwh for group in sources.sums.cells) / 1000,
            "waiting_mwh": sum(group.heat_kwh for group in sources.waiting) / 1000,
            "waiting_months": spoken_months(group.month for group in sources.waiting),
            "by_hand": _charges_without_formula(sources),
            "unpriced": _has_unpriced_points(sources),
            "page": Paginator(shown, CELLS_A_PAGE).get_page(request.GET.get("page")),
            "different": len(different),
            "lacking_revenue": sum(cell.lacks_revenue for cell in different),
            "takeable": {"new": len(takeable) - corrected, "changed": corrected} if takeable else None,
            "seen": heat_fingerprint(cells),
        }
    return render(request, "consumption/year.html", context)


def _has_unpriced_points(sources: Sources) -> bool:
    """A contract type that is missing or misspelt in `utenze`, where some contract does count by point."""
    terms = (term for contract in sources.contracts.values() for own in contract.versions.values() for term in own)
    types = {group.contract_type for groups in sources.by_cell.values() for group in groups}
    return any(term.quantity for term in terms) and not types <= sources.contracts.keys()


def _charges_without_formula(sources: Sources) -> list[str]:
    """Of the contract types that points feed: unless entered by hand, these count for nothing."""
    fed = {group.contract_type for group in sources.sums.cells if group.charges}
    return [
        f"{contract_type} / {name}"
        for contract_type in sorted(fed)
        for name, versions in sources.contracts[contract_type].versions.items()
        if any(term.unit and not term.quantity for term in versions)
    ]


@guarded(post=Right.ENTER)
def heat_from_consumption(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    given = {name: request.POST.get(name, "") for name in ("network", "reason", "seen")}
    outcome = take_heat(vat, year, author=author_name(request.user), **given)
    messages.success(request, _("Celle aggiornate dai consumi: %(count)s.") % {"count": number(len(outcome.changes))})
    return redirect("consumption", vat, year)


@guarded(Right.ENTER, post=Right.ENTER)
def consumption_from_invoices(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    form, back = bound(ReasonForm, request), link("consumption", vat, year)
    if outcome := carried_out(form, take_invoiced_consumption, vat, year, author=author_name(request.user)):
        counts = {status: number(outcome.counts()[status]) for status in ("new", "changed", "unchanged")}
        done = _("Utenze con nuovi mesi: %(new)s. Corrette: %(changed)s. Invariate: %(unchanged)s.")
        messages.success(request, done % counts)
        return redirect(back)
    lead = _(
        "Calore e ricavi di ogni utenza e mese vengono dalle righe di fattura attribuite; quelle in attesa non "
        "contano. Potenza, volume e portata restano come sono."
    )
    if unnamed := invoiced_without_point_kwh(vat, year):
        left_out = _("Restano fuori %(heat)s kWh di righe che non portano il codice di un’utenza.")
        lead = f"{lead} {left_out % {'heat': number(unnamed)}}"
    title = _("Consumi %(year)s dalle fatture") % {"year": year}
    page = {"form": form, "title": title, "lead": lead, "submit": _("Prendi i consumi fatturati"), "back": back}
    return render(request, "forms/page.html", page)


@guarded(Right.ENTER, post=Right.ENTER)
def driver_source(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    chosen = DriverSource.objects.current(vat).filter(year=year)
    stored = {(row.network, row.category): row.pk for row in chosen}
    lead = _(
        "Vale nei mesi in cui le utenze della categoria hanno consumi. Un corrispettivo senza formula della "
        "quantità si inserisce sempre a mano."
    )
    return edit_fact(
        request,
        SourceForm,
        vat,
        stored.get((request.GET.get("network", ""), request.GET.get("category", ""))),
        title=_("Fonte delle quantità"),
        back=link("consumption", vat, year),
        initial={"year": year},
        context={"lead": lead},
    )
