"""Published figures, from nothing but the shipped values."""

from datetime import date
from decimal import Decimal, localcontext

import pytest

from registers.ledger.position import Position
from tariffs.method.arithmetic import EXACT, round_half_up
from tariffs.method.avoided_cost import MonthCosts
from tariffs.method.gas_bill import GasUser, gas_bill
from tariffs.results.loading import load_inputs
from tests.support.register import OCTOBER, network, put

D = Decimal


def cents_a_smc(inputs, month, series, places=2):
    """ARERA's own customer: 1,100 Smc a year in the north-east, with a small meter."""
    rules = inputs.rules(month.year)
    user = GasUser(inputs.territories["Lombardia"], D(1100), "civile", meter_class="fino a G6")
    amounts = {
        line.schedule.series: line.amount * rules["PCS_rif"] if line.per_gj else line.amount / 1100
        for line in gas_bill(user, month, inputs.market, rules).lines
    }
    amounts["CMEM"] = inputs.market.get("CMEM", month).flat(rules) * rules["PCS_rif"]
    return round_half_up(100 * sum(amounts[name] for name in series.split()), places)


RETAIL, NETWORK, SYSTEM = "QVD QVD_FISSA", "TAU1 TAU3 QT RS UG1 ST VR", "RE UG2 UG2_FISSA UG3"


@pytest.mark.parametrize(
    ("month", "published"),
    [
        (OCTOBER, {"CMEM CCR": "97.06", RETAIL: "5.83", NETWORK: "27.25", SYSTEM: "4.98"}),
        (date(2026, 1, 1), {NETWORK: "26.43", SYSTEM: "4.98"}),
        (date(2025, 3, 1), {RETAIL: "6.15", NETWORK: "26.80"}),
        (date(2025, 8, 1), {RETAIL: "6.02", NETWORK: "23.20", SYSTEM: "4.98"}),
    ],
)
def test_the_build_up_gives_areras_figures(operator, month, published):
    inputs = load_inputs(Position.at(operator), month.year)
    assert {series: str(cents_a_smc(inputs, month, series)) for series in published} == published


def test_the_system_charges_of_march_2025_are_within_areras_last_digit(operator):
    """The Portale's own rates for that month add up to 2.9467, where ARERA prints 2.94."""
    ours = cents_a_smc(load_inputs(Position.at(operator), 2025), date(2025, 3, 1), SYSTEM, places=4)
    assert ours - D("2.94") == D("0.0067")


def test_the_typical_user_without_the_cap(operator):
    inputs = load_inputs(Position.at(operator), 2026)
    price = MonthCosts(inputs, OCTOBER).cost(inputs.network("R1", OCTOBER), "DOM").boiler.price
    uncapped = price.cmem_eur_gj + price.others_eur_gj
    assert round_half_up(uncapped, 6) == D("37.701681")
    assert round_half_up(uncapped * 16700 * D("0.03852"), 2) == D("24252.89")


@pytest.mark.parametrize(("category", "expected"), [("DOM", "135.484234"), ("TER", "123.902475")])
def test_a_lombardy_network_with_beas_parameters(operator, category, expected):
    inputs = load_inputs(Position.at(operator), 2026)
    cost = MonthCosts(inputs, OCTOBER).cost(inputs.network("R1", OCTOBER), category)
    steps = {step.symbol: step for step in cost.steps()}
    assert cost.eur_mwh == steps["CE"].value == D(expected)
    assert (steps["ag"].value, round_half_up(steps["Pg"].value, 6)) == (D("8.2849"), D("24.626162"))
    assert all(step.article for step in steps.values())
    assert all(step.source for step in steps.values() if step.origin in ("market", "rule"))
    assert steps["CMEM"].to_verify


@pytest.mark.parametrize(("month", "expected"), [(2, "122.816146"), (3, "133.039725")])
def test_pellet_follows_its_vat_rate(operator, month, expected):
    put(network("P", area="non metanizzata", valid_from=date(2024, 1, 1)))
    inputs, month = load_inputs(Position.at(operator), 2024), date(2024, month, 1)
    assert MonthCosts(inputs, month).cost(inputs.network("P", month), "DOM").eur_mwh == D(expected)


def test_a_tie_reached_through_a_repeating_decimal_rounds_up():
    with localcontext(EXACT):
        assert round_half_up(D(1) / 3 * D("0.015"), 2) == D("0.01")
        assert round_half_up(D(-1) / 3 * D("0.015"), 2) == D("-0.01")
    assert str(round_half_up(D("-0.001"), 2)) == "0.00"
