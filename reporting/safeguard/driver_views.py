"""The quantities to which a network's charges apply, month by month."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import euro, month_name, number
from registers.ledger.position import Position
from registers.months import iso_month, months_of
from registers.pages.grid import Grid
from registers.pages.parameters import link
from registers.pages.slots import Figure, Row, Shown, Slot
from registers.recording import author_name
from reporting.consumption.sources import fed_by_points
from reporting.safeguard.parameters import chosen
from reporting.safeguard.usage import categories_in_force, networks_in_service
from tariffs.contracts.models import Driver
from tariffs.contracts.monthly import in_reading_order
from tariffs.contracts.operations import copy_heat
from tariffs.method.contracts import Contract, contracts_of
from tariffs.method.inputs import Inputs
from tariffs.method.months import NetworkMonth
from tariffs.method.units import UNITS_PER_MWH, driver_unit
from tariffs.results.years import compute_part, inputs_for


class Column(NamedTuple):
    category: str
    contract_type: str
    charge: str
    unit: str

    def __str__(self) -> str:
        return f"{self.category} · {self.contract_type} · {self.charge} ({driver_unit(self.unit) or _('numero')})"

    @property
    def is_energy(self) -> bool:
        return self.unit in UNITS_PER_MWH


def _columns(contracts: dict[str, Contract], offers: set[tuple[str, str]], year: int) -> list[Column]:
    """Every charge of each category's contract types."""
    columns = []
    for category, contract_type in sorted(offers):
        contract = contracts.get(contract_type) or Contract([])
        for name in in_reading_order(contract):
            units = [term.unit for term in (contract.term(name, date(year, 12, 1)), *contract.versions[name])]
            columns += [Column(category, contract_type, name, unit) for unit in units if unit][:1]
    return columns


def _results(part: NetworkMonth | None, url: str) -> list[Shown]:
    """Heat beside the drivers that count heat: a slip of unit shows at a glance."""
    if part is None:
        return [Shown(number(None))] * 3
    priced = [line.driver.quantity / UNITS_PER_MWH[line.unit] for line in part.lines if line.unit in UNITS_PER_MWH]
    heat, counted = part.totals.heat_mwh, sum(priced, Decimal(0))
    apart = bool(priced and part.cells) and abs(counted - heat) > abs(heat) / 100
    return [
        Shown(number(heat if part.cells else None, 3)),
        Shown(f"{'≠ ' * apart}{number(counted if priced else None, 3)}", negative=apart),
        Shown(euro(part.totals.conventional_eur), url if part.lines else ""),
    ]


def _grid(
    position: Position, inputs: Inputs, year: int, network: str, columns: list[Column], stored: list[Driver]
) -> Grid:
    parts = {part.totals.month: part for part in compute_part(position, inputs, months_of(year), [network])}

    def slot(column: Column, month: date) -> Slot | None:
        if not (inputs.network(network, month) and inputs.category(column.category, month)):
            return None
        fixed = {"network": network, "month": month, **dict(zip(Column._fields[:3], column, strict=False))}
        return Slot(fixed, f"{column}, {month_name(month)}")

    def results(month: date) -> list[Shown]:
        url = link("safeguard_lines", position.operator, year, network=network, month=iso_month(month))
        return _results(parts.get(month), url)

    return Grid(
        Driver,
        position.operator,
        [Figure("quantity", _("Quantità"))],
        [_("Mese")],
        [Row([month_name(m)], [slot(column, m) for column in columns], results(m)) for m in months_of(year)],
        stored,
        [str(column) for column in columns],
        [_("Calore erogato (MWh)"), _("Energia nelle quantità (MWh)"), _("Ricavi convenzionali R′")],
    )


@guarded(Right.READ, post=Right.ENTER)
def driver_grid(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """Has the columns of this year and the last; `?category=&contract_type=` adds those of one more type."""
    position = Position.at(vat)
    inputs = inputs_for(position, year)
    networks, categories = networks_in_service(inputs, year), categories_in_force(inputs, year)
    contracts = contracts_of(inputs.terms)
    network = chosen(request, "network", networks, next(iter(networks), ""))
    stored = list(position.current(Driver).filter(network=network, month__year__range=(year - 1, year)))
    offers = {(row.category, row.contract_type) for row in stored}
    added = chosen(request, "category", categories, ""), chosen(request, "contract_type", contracts, "")
    columns = _columns(contracts, offers | {added} if all(added) and network else offers, year)
    grid = _grid(position, inputs, year, network, columns, stored)
    if grid.save(request):
        return redirect(link("driver_grid", vat, year, network=network))
    context = {
        "vat": vat,
        "year": year,
        "networks": networks,
        "network": network,
        "categories": categories,
        "category": added[0],
        "contract_types": sorted(contracts),
        "grid": grid if columns else None,
        "fed": fed_by_points(position, year, network),
        "energy_columns": [("\t".join(column[:3]), column) for column in columns if column.is_energy],
    }
    return render(request, "safeguard/drivers.html", context)


@guarded(post=Right.ENTER)
def drivers_from_heat(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    network, column = request.POST.get("network", ""), request.POST.get("column", "").split("\t")
    if len(column) != len(Column._fields[:3]):
        raise Http404
    outcome = copy_heat(vat, year, network, *column, author=author_name(request.user))
    count = len(outcome.changes)
    done = ngettext("Compilato %(count)s mese.", "Compilati %(count)s mesi.", count) % {"count": count}
    nothing = _("Nessun mese da compilare: sono già pieni, li copre un’altra tipologia, o manca il calore.")
    messages.success(request, done if count else nothing)
    return redirect(link("driver_grid", vat, year, network=network))
