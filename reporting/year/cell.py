"""One cell, from the published values to the euro."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.ledger.position import Position
from registers.pages.parameters import link, month_in, one_of
from registers.volumes.models import Volume
from reporting.year.register import moment_shown
from reporting.year.remedies import remedies
from tariffs.method.avoided_cost import MonthCosts
from tariffs.method.costs import Cost
from tariffs.method.readings import Reading, readings_for
from tariffs.method.trace import Step
from tariffs.results.years import kept_inputs, kept_part

# A reading bears on a cell whose derivation has this symbol; with no symbol, on every cell.
_BEARS_ON = {
    "pcs": "PCS",
    "gs": "quote",
    "excise": "ACCISA",
    "gas_vat": "IVA_GAS",
    "gamma": "γ",
    "environment": "e_TLR",
    "oil": "Po",
    "cpm": "",
    "delivery": "",
    "rounding": "",
}


def readings_behind(steps: list[Step], readings: list[Reading]) -> list[Reading]:
    symbols = {"", *(step.symbol for step in steps)}
    return [reading for reading in readings if _BEARS_ON.get(reading.code) in symbols]


@guarded(Right.READ)
def cell(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """A month with no heat entered still shows its avoided cost."""
    shown, month = moment_shown(request), month_in(request, year)
    position = Position.at(vat, shown["moment"])
    inputs = kept_inputs(position, year)
    network = month and inputs.network(one_of(request, "network", inputs.networks), month)
    category = month and inputs.category(one_of(request, "category", inputs.categories), month)
    if not (month and network and category):
        raise Http404
    cells = (cell for part in kept_part(position, inputs, [month], [network.code]) for cell in part.cells)
    found = next((cell for cell in cells if cell.volume.category == category.code), None)
    if found:
        cost, steps = found.cost, found.steps()
    else:
        cost = Cost(None) if network.excluded else MonthCosts(inputs, month).cost(network, category.code)
        steps = cost.steps()
    key = {"network": network.code, "category": category.code, "month": month}
    revisions = list(Volume.objects.of(vat, shown["moment"]).filter(**key).select_related("entry").order_by("-id"))
    volume = revisions[0] if revisions and not revisions[0].withdrawn else None
    cap = found.cap_eur if found else None
    page = {
        **shown,
        "vat": vat,
        "year": year,
        "month": month,
        "network": network,
        "category": category,
        "volume": volume,
        "price": volume.revenue_eur / volume.heat_mwh if volume and volume.heat_mwh else None,
        "avoided_cost": cost.eur_mwh,
        "cap": cap,
        "headroom": cap - found.volume.revenue_eur if found and cap is not None else None,
        "safeguard": year in inputs.safeguard_years,
        "steps": steps,
        "missing": remedies(vat, year, cost.gaps, request.get_full_path()),
        "readings": readings_behind(steps, readings_for(inputs.rules(year), inputs.readings_of(year), contracts=False)),
        "revisions": revisions,
        "network_url": link("network_year", vat, year, network=network.code, as_of=shown["as_of"]),
        "grid_url": link("volume_grid", vat, year, network=network.code, month=month),
        "invoices_url": link("invoice_lines", vat, year, **key),
        "declare_url": link("new_declared_price", vat, network=network.code, month=month, next=request.get_full_path()),
    }
    return render(request, "year/cell.html", page)
