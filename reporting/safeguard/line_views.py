"""A network's conventional revenue line by line, and how each line's price came about."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_noop

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.ledger.position import Position
from registers.months import FIRST_YEAR, add_months, iso_month, months_between, months_of
from registers.pages.moments import as_of
from registers.pages.parameters import month_in
from reporting.safeguard.parameters import chosen
from reporting.safeguard.usage import networks_in_service
from reporting.year.remedies import remedies
from tariffs.contracts.models import Driver
from tariffs.contracts.quantity_words import describe
from tariffs.method import inputs
from tariffs.method.safeguard import ContractPrices, Line
from tariffs.method.trace import Step
from tariffs.method.units import divisor, driver_unit
from tariffs.method.year import Totals
from tariffs.results.loading import load_figures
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
    steps, driver = prices.steps(line.driver, capped=capped), line.driver
    amount = line.amount_eur if capped else line.ante_amount_eur
    if (driver_id is None and not driver.points) or amount is None:
        return steps
    quantity = Step("q", gettext_noop("Quantità"), driver.quantity, driver_unit(line.unit), "7.1", "operator")
    if driver_id is None:
        term = prices.contracts[driver.contract_type].term(driver.charge, driver.month)
        steps.append(Step("n", gettext_noop("Utenze"), Decimal(driver.points), "", "7.1", "operator"))
        steps.append(quantity._replace(origin="computed", formula=f"Σ ({term.quantity})"))
    else:
        steps.append(quantity._replace(fact=(Driver.table(), driver_id)))
    formula = f"{driver.charge} × q"
    if line.days > 1:
        steps.append(Step("giorni", gettext_noop("Giorni del mese"), Decimal(line.days), "", "7.1"))
        formula += " × giorni"
    if divisor(line.unit) > 1:
        formula += f" / {divisor(line.unit)}"
    label = gettext_noop("Ricavo convenzionale") if capped else gettext_noop("Ricavo ai prezzi ante regolazione")
    return [*steps, Step("R'" if capped else "R_ante", label, amount, "€", "7.1" if capped else "8.1", formula=formula)]


def _driver(position: Position, year: int, key: dict[str, Any]) -> tuple[inputs.Driver, int | None]:
    """The one in force, or one of nothing, and its row if it was entered by hand."""
    empty = inputs.Driver(**key, quantity=Decimal(0))
    drivers = load_figures(position, [empty.month], [empty.network])[1] if empty.month.year == year else []
    found = next((driver for driver in drivers if driver[:5] == empty[:5]), None)
    if found is None or found.points:
        return found or empty, None
    return found, position.current(Driver).get(**key).pk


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
    driver, driver_id = _driver(position, year, key)
    found = prices.line(driver)
    gaps = [gap for gap in found.gaps if key["network"] or gap.kind != "gamma"]
    context = {
        "vat": vat,
        "year": year,
        "moment": as_of(request),
        "line": found,
        "counted": describe(prices.contracts[contract_type].term(driver.charge, month)),
        "other_months": [other for other in (add_months(month, -1), add_months(month, 1)) if other in months.values()],
        "capped_steps": line_steps(prices, found, driver_id, capped=True) if key["network"] else [],
        "ante_steps": line_steps(prices, found, driver_id, capped=False),
        "missing": remedies(vat, year, gaps),
    }
    return render(request, "safeguard/line.html", context)
