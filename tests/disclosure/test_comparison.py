"""A year's rules and values against a reference, on plain inputs."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest

from tariffs import shipped
from tariffs.method import inputs as plain
from tariffs.method.departures import compare, compare_priced
from tariffs.method.market import Bracket, Market, Schedule
from tariffs.method.own_figures import own_figures
from tariffs.method.repricing import Repricing
from tariffs.method.rules import Constant
from tariffs.results.departures import shipped_reference

MARCH, APRIL = date(2025, 3, 1), date(2025, 4, 1)
VOLUMES = [plain.Volume("R1", "DOM", month, D(1000), D(100_000)) for month in (MARCH, APRIL)]


@pytest.fixture
def inputs():
    reference = shipped_reference()
    return plain.Inputs(
        dict(reference.rule_sets),
        Market(shipped.schedules()),
        dict(reference.territories),
        networks={"R1": [plain.Network("R1", "Rete", "Lombardia", "metanizzata", date(2024, 1, 1))]},
        categories={"DOM": [plain.Category("DOM", "Domestici", "agevolata", "civile", "a monte")]},
        production={("R1", 2024): plain.Production("R1", 2024, D(1), D(1), D(100))},
    )


def compared(inputs, drivers=()):
    return compare(inputs, shipped_reference(), 2025, VOLUMES, drivers)


def set_constants(inputs, **values):
    rules = inputs.rule_sets[2025]
    constants = rules.constants | {
        name: value and Constant(D(value), "5.1", "Prova", "text") for name, value in values.items()
    }
    inputs.rule_sets[2025] = replace(rules, constants={name: item for name, item in constants.items() if item})


def set_cmem(inputs, month, factor, unit="€/GJ"):
    value = inputs.market.get("CMEM", month).flat(inputs.rules(2025)) * D(factor)
    inputs.market.add(Schedule("CMEM", "", "", month, month, unit, (Bracket(D(0), None, value),), "Prova"))


def test_shipped_figures_are_no_departure_in_any_unit_and_nor_is_a_value_that_is_not_used(inputs):
    set_cmem(inputs, MARCH, "3.6", "€/MWh")
    set_cmem(inputs, date(2025, 5, 1), 2)
    found = compared(inputs)
    assert (found.departures, found.unmatched, found.effect_eur) == ([], [], 0)


def test_each_departure_is_priced_alone_and_all_together_give_back_the_true_cap(inputs):
    true_cap, cmem = compared(inputs).cap_eur, inputs.market.get("CMEM", MARCH).flat(inputs.rules(2025))
    set_constants(inputs, cg="15")
    set_cmem(inputs, MARCH, "1.1")
    found = compared(inputs)
    constant, value = found.departures
    assert (constant.name, constant.used, constant.reference, constant.effect_eur) == ("cg", 15, 10, D("9700.00"))
    assert (value.name, value.months) == ("CMEM", (MARCH,))
    by_hand = cmem / 10 * D("3.6") / D("0.81") * D("1.22") / D("1.1") * D("0.97") * 1000
    assert abs(value.effect_eur - by_hand) < D("0.02")
    assert found.reference_cap_eur == true_cap


def test_a_term_left_out_is_put_back_whole(inputs):
    set_constants(inputs, eg=None, D_CO2=None, ag_max=None)
    found = compared(inputs)
    assert [departure.effect_eur for departure in found.departures] == [D("-15762.50"), 0, 0]
    assert found.effect_eur == D("-15762.50")


def test_what_the_reference_lacks_is_listed_apart(inputs):
    set_constants(inputs, co="20")
    without_cmem = Market(schedule for schedule in shipped.schedules() if schedule.series != "CMEM")
    found = compare(inputs, shipped_reference()._replace(market=without_cmem), 2025, VOLUMES)
    assert (found.departures, [item.name for item in found.unmatched]) == ([], ["CMEM", "CMEM"])  # gas reads no `co`
    inputs.networks["R1"] = [inputs.networks["R1"][0]._replace(area="non metanizzata")]
    assert "co" in [item.name for item in compared(inputs).unmatched]


def test_a_territory_moved_to_another_tariff_area_is_a_departure(inputs):
    true_cap = compared(inputs).cap_eur
    inputs.territories["Lombardia"] = inputs.territories["Lombardia"]._replace(gas_area="Meridionale")
    found = compared(inputs)
    assert [departure.kind for departure in found.departures] == ["territory"]
    assert found.cap_eur > found.reference_cap_eur == true_cap


def test_under_the_safeguard_the_effect_is_on_vs(inputs):
    inputs.safeguard_years, inputs.terms = {2025}, [plain.Term("T", "P", "100", "€/MWh")]
    inputs.coefficients = {("R1", 2025): plain.GrantedCoefficient("R1", 2025, D("0.95"), "Delibera di prova")}
    drivers = [plain.Driver("R1", "DOM", MARCH, "T", "P", D(1000))]
    set_cmem(inputs, MARCH, 2)
    assert compared(inputs, drivers)[:3] == (D(95_000), 0, [])
    [granted] = own_figures(Repricing(inputs, 2025, VOLUMES, drivers))
    assert (granted.kind, granted.effect_eur) == ("coefficient", 5000)


def test_a_declared_price_and_a_reading_are_priced_against_the_usual_figure(inputs):
    true_cap = compared(inputs).cap_eur
    inputs.declared_prices = {("R1", MARCH, "gas", ""): plain.DeclaredPrice("R1", MARCH, "gas", "", D(40), "Prova")}
    [price] = own_figures(priced := Repricing(inputs, 2025, VOLUMES, ()))
    assert price.effect_eur == priced.cap_eur - true_cap > 0
    inputs.declared_prices, inputs.readings = {}, [plain.Readings(2025, include_gs=True)]
    [reading] = own_figures(priced := Repricing(inputs, 2025, VOLUMES, ()))
    assert (reading.subject, reading.effect_eur) == ("include_gs", priced.cap_eur - true_cap)


@pytest.mark.parametrize("safeguard", [False, True])
def test_a_comparison_brought_up_to_date_is_the_one_worked_out_whole(inputs, safeguard):
    inputs.safeguard_years, inputs.terms = {2025} if safeguard else set(), [plain.Term("T", "P", "CE", "€/MWh")]
    inputs.networks["R1"] = [inputs.networks["R1"][0]._replace(pcs_gj_smc=D("0.04"))]
    inputs.readings = [plain.Readings(2025, include_gs=True)]
    set_cmem(inputs, MARCH, 2)
    set_cmem(inputs, APRIL, 3)
    set_constants(inputs, consumo="1000")

    def disclosed(heats, earlier=None):
        volumes = [volume._replace(heat_mwh=D(heat)) for volume, heat in zip(VOLUMES, heats, strict=False)]
        drivers = [plain.Driver(*volume[:3], "T", "P", volume.heat_mwh) for volume in volumes]
        priced = Repricing(inputs, 2025, volumes, drivers, earlier)
        return priced, (compare_priced(priced, shipped_reference()), own_figures(priced))

    earlier, before = disclosed([1000, 1000])
    assert (len(before[0].departures), len(before[1])) == (3, 2)
    for heats in ([1000, 7], [30, 7], [30], [30, 50]):
        earlier, found = disclosed(heats, earlier)
        assert before != found == disclosed(heats)[1]
        before = found
