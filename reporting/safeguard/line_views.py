"""A network's conventional revenue line by line, and how each line's price came about."""

from decimal import Decimal

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_noop

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.months import from_iso_month, iso_month, months_of
from registers.pages.moments import as_of
from reporting.safeguard.missing import missing
from reporting.safeguard.parameters import chosen
from reporting.safeguard.usage import networks_in_service
from tariffs.contracts.models import Driver
from tariffs.method import inputs
from tariffs.method.safeguard import ContractPrices, Line, driver_unit, is_yearly
from tariffs.method.trace import Step
from tariffs.method.year import Totals
from tariffs.results.loading import Position
from tariffs.results.years import compute_part, inputs_for

LINES_A_PAGE = 120


@guarded(Right.READ)
def lines(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    position = Position.at(vat, as_of(request))
    known = inputs_for(position, year)
    networks = networks_in_service(known, year)
    network = chosen(request, "network", networks, next(iter(networks), ""))
    month = chosen(request, "month", map(iso_month, months_of(year)), "")
    months = compute_part(position, known, [from_iso_month(month)] if month else months_of(year), [network])
    found = [line for part in months for line in part.lines]
    context = {
        "vat": vat,
        "year": year,
        "as_of": as_of(request),
        "networks": networks,
        "network": network,
        "months": months_of(year),
        "month": month,
        "page": Paginator(found, LINES_A_PAGE).get_page(request.GET.get("page")),
        "totals": Totals.of([part.totals for part in months]),
        "missing": missing(vat, year, (gap for line in found for gap in line.gaps)),
    }
    return render(request, "safeguard/lines.html", context)


def line_steps(prices: ContractPrices, line: Line, driver_id: int | None, *, capped: bool) -> list[Step]:
    """From the indices to the price and, where the cell has a driver, on to the euro."""
    steps = prices.steps(line.driver, capped=capped)
    amount = line.amount_eur if capped else line.ante_amount_eur
    if driver_id is None or amount is None:
        return steps
    label = gettext_noop("Ricavo convenzionale") if capped else gettext_noop("Ricavo ai prezzi ante regolazione")
    formula = f"{line.driver.charge} × q{' / 12' if is_yearly(line.unit) else ''}"
    unit, fact = driver_unit(line.unit), (Driver.table(), driver_id)
    return [
        *steps,
        Step("q", gettext_noop("Quantità"), line.driver.quantity, unit, "7.1", "operator", fact=fact),
        Step("R'" if capped else "R_ante", label, amount, "€", "7.1" if capped else "8.1", formula=formula),
    ]


@guarded(Right.READ)
def line(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """Any term has a derivation, with or without a driver. With no network there is no γ, and so no capped price."""
    position = Position.at(vat, as_of(request))
    prices = ContractPrices(inputs_for(position, year), year)
    contract_type = chosen(request, "contract_type", prices.contracts)
    key = {
        "network": chosen(request, "network", prices.inputs.networks, ""),
        "category": chosen(request, "category", prices.inputs.categories, ""),
        "month": from_iso_month(chosen(request, "month", map(iso_month, months_of(year)))),
        "contract_type": contract_type,
        "charge": chosen(request, "charge", prices.contracts[contract_type].versions),
    }
    driver_id, quantity = position.current(Driver).filter(**key).values_list("id", "quantity").first() or (None, 0)
    found = prices.line(inputs.Driver(**key, quantity=Decimal(quantity)))  # type: ignore[arg-type]
    gaps = [gap for gap in found.gaps if key["network"] or gap.kind != "gamma"]
    context = {
        "vat": vat,
        "year": year,
        "as_of": as_of(request),
        "line": found,
        "capped_steps": line_steps(prices, found, driver_id, capped=True) if key["network"] else [],
        "ante_steps": line_steps(prices, found, driver_id, capped=False),
        "missing": missing(vat, year, gaps),
    }
    return render(request, "safeguard/line.html", context)
