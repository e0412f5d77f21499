"""A worked yearly bill: one customer's quantities, at the prices of the sheet's last month."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal, localcontext
from typing import Any, NamedTuple

from registers.months import months_of
from registers.points.figures import Reading
from reporting.exports.figures import figure, money
from tariffs.method import units
from tariffs.method.arithmetic import CENT_PLACES, EXACT, ONE, PERCENT, ZERO, round_half_up
from tariffs.method.inputs import Term
from tariffs.method.quantities import days_in_doubt, quantity_of, values_of, year_start

# An illustration of a heating season, in percent from January. Only seasonal prices and monthly minimums feel it.
SEASON = (19, 16, 13, 7, 2, 1, 1, 1, 2, 7, 13, 18)
_QUANTITY_PLACES = 3


@dataclass(frozen=True)
class Customer:
    heat_kwh: Decimal = Decimal(10_000)
    power_kw: Decimal = Decimal(10)
    # By contract type and charge, those that the contract alone cannot give.
    quantities: Mapping[tuple[str, str], Decimal] = field(default_factory=dict)


class Charged(NamedTuple):
    quantity: Decimal | None  # `None`: only the operator can say
    periods: int  # the months or days that a price by the month or the day is paid for
    is_asked: bool = False


def quantities(terms: list[Term], customer: Customer, year: int) -> dict[str, Charged]:
    """Two charges on the same measure may be tiers, alternatives or both due: without a formula, it is not guessed."""
    sharing = Counter(_measure(term) for term in terms)
    found = {}
    with localcontext(EXACT):
        for term in terms:
            periods = _periods(term.unit, year)
            if term.quantity:
                quantity = _by_formula(term, customer, year)
            else:
                quantity = _by_unit(term, customer) if sharing[_measure(term)] == 1 else None
            if quantity is None:
                found[term.name] = Charged(customer.quantities.get((term.contract_type, term.name)), periods, True)
            else:
                found[term.name] = Charged(round_half_up(quantity, _QUANTITY_PLACES), periods)
    return found


def _measure(term: Term) -> str:
    return "heat" if term.unit in units.UNITS_PER_MWH else units.driver_unit(term.unit)


def _periods(unit: str, year: int) -> int:
    if units.is_daily(unit):
        return sum(map(units.days_in, months_of(year)))
    return units.MONTHS_IN_YEAR if unit.endswith("/mese") else 1


def _by_unit(term: Term, customer: Customer) -> Decimal | None:
    if term.unit in units.UNITS_PER_MWH:
        return customer.heat_kwh * units.UNITS_PER_MWH[term.unit] / 1000
    by_time = term.unit.endswith(("/anno", "/mese", "/giorno"))
    return {"": ONE, "kW": customer.power_kw}.get(units.driver_unit(term.unit)) if by_time else None


def _by_formula(term: Term, customer: Customer, year: int) -> Decimal | None:
    if days_in_doubt(term):
        return None
    months, first = months_of(year), year_start(term) - 1
    total = before = ZERO
    for month in months[first:] + months[:first]:
        heat = customer.heat_kwh * SEASON[month.month - 1] / PERCENT
        try:
            quantity = quantity_of(term.quantity).of(values_of(Reading(heat, customer.power_kw), month, before))
        except (KeyError, ArithmeticError):
            return None
        total, before = total + quantity * units.days_charged(term, month), before + heat
    return total / (units.MONTHS_IN_YEAR if units.is_yearly(term.unit) else _periods(term.unit, year))


def bill(prices: list[dict[str, Any]], charged: dict[str, Charged]) -> dict[str, Any] | None:
    """From each charge's published line. `None` while a quantity is still to be given."""
    lines, net, credit = [], ZERO, ZERO
    with localcontext(EXACT):
        for price in prices:
            quantity, periods, _asked = charged[price["charge"]]
            if quantity is None:
                return None
            times = quantity * periods / (units.CENTS_IN_EURO if units.in_cents(price["unit"]) else 1)
            amount = round_half_up(Decimal(price["price"]) * times, CENT_PLACES)
            net, credit = net + amount, credit + round_half_up(Decimal(price["tax_credit"]) * times, CENT_PLACES)
            if quantity:
                counted = {"quantity": figure(quantity), "periods": periods, "amount": money(amount)}
                lines.append({**{key: price[key] for key in ("charge", "unit", "price")}, **counted})
        vat = round_half_up(net * Decimal(prices[0]["vat_percent"]) / PERCENT, CENT_PLACES)
        sums = {"net": net, "vat": vat, "tax_credit": credit, "total": net + vat - credit}
    return {
        "lines": lines,
        "vat_percent": prices[0]["vat_percent"],
        **{key: money(value) for key, value in sums.items()},
    }
