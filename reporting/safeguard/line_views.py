"""A network's conventional revenue line by line, and how each line's price came about."""

from datetime import date
from decimal import Decimal

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_noop

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.months import FIRST_YEAR, add_months, iso_month, months_between, months_of
from registers.pages.moments import as_of
from registers.pages.parameters import month_in
from reporting.safeguard.parameters import chosen
from reporting.safeguard.usage import networks_in_service
from reporting.year.remedies import remedies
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
    month = month_in(request, year)
    months = compute_part(position, known, [month] if month else months_of(year), [network])
    found = [line for part in months for line in part.lines]
    context = {
        "vat": vat,
        "year": year,
        "moment": as_of(request),
        "networks": networks,
        "network": network,
        "months": months_of(year),
        "month": month,
        "page": Paginator(found, LINES_A_PAGE).get_page(request.GET.get("page")),
        "totals": Totals.of([part.totals for part in months]),
        "missing": remedies(vat, year, (gap for line in found for gap in line.gaps)),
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
    """Any term has a derivation, with or without a driver. With no network there is no γ, and so no capped price.

    The month can be of an earlier year: a chained price reaches it with this year's γ.
    """
    months = {iso_month(month): month for month in months_between(date(FIRST_YEAR, 1, 1), date(year, 12, 1))}
    month = months[chosen(request, "month", months, f"{year}-01")]
    position = Position.at(vat, as_of(request))
    prices = ContractPrices(inputs_for(position, year), year)
    contract_type = chosen(request, "contract_type", prices.contracts)
    key = {
        "network": chosen(request, "network", prices.inputs.networks, ""),
        "category": chosen(request, "category", prices.inputs.categories, ""),
        "month": month,
        "contract_type": contract_type,
        "charge": chosen(request, "charge", prices.contracts[contract_type].versions),
    }
    drivers = position.current(Driver).filter(**key, month__year=year)
    driver_id, quantity = drivers.values_list("id", "quantity").first() or (None, 0)
    found = prices.line(inputs.Driver(**key, quantity=Decimal(quantity)))  # type: ignore[arg-type]
    gaps = [gap for gap in found.gaps if key["network"] or gap.kind != "gamma"]
    context = {
        "vat": vat,
        "year": year,
        "moment": as_of(request),
        "line": found,
        "other_months": [other for other in (add_months(month, -1), add_months(month, 1)) if other in months.values()],
        "capped_steps": line_steps(prices, found, driver_id, capped=True) if key["network"] else [],
        "ante_steps": line_steps(prices, found, driver_id, capped=False),
        "missing": remedies(vat, year, gaps),
    }
    return render(request, "safeguard/line.html", context)
