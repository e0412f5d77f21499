"""Entering indices, drivers and charged prices."""

from datetime import date
from decimal import Decimal

import pytest

from registers.pages.parameters import link
from tariffs.contracts.models import ChargedPrice, Driver, IndexValue
from tariffs.results.recompute import catch_up
from tests.support.contracts import driver, from_template, index, shown, term
from tests.support.grid import send_grid
from tests.support.register import OCTOBER, VAT, put, volume

SEPTEMBER = date(2026, 9, 1)


@pytest.fixture
def clerk(operator, login):
    return login("clerk")


def enter(client, url, key, text):
    return send_grid(client, url, {key: [text]})


def test_a_templates_index_has_its_column_and_its_nature_before_any_value(clerk):
    from_template("bea-2024-pubbliche")
    assert enter(clerk, link("indices", VAT, year=2026), ("tm_gas", OCTOBER), "0,45").status_code == 302
    stored = IndexValue.objects.current(VAT).get()
    assert (stored.value, stored.unit, stored.raw_gas) == (Decimal("0.45"), "€/Smc", True)


def test_an_unknown_name_becomes_an_index_whose_nature_can_be_corrected(clerk):
    put(term("P", "TTF", "€/MWh"))
    url = link("contract_index", VAT, name="TTF")
    assert url in clerk.get(link("indices", VAT)).text
    clerk.post(url, {"name": "TTF", "unit": "€/MWh", "month": "10/2026", "value": "40"})
    put(index("TTF", 38, SEPTEMBER, "€/MWh"))
    assert "la quotazione va in" in clerk.post(url, {"unit": "kg", "raw_gas": "on", "reason": "Prova"}).text
    clerk.post(url, {"unit": "€/MWh", "raw_gas": "on", "reason": "È la materia prima"})
    assert list(IndexValue.objects.current(VAT).values_list("raw_gas", flat=True)) == [True, True]


def test_a_driver_typed_in_a_new_column_reaches_the_safeguard_cap(clerk):
    put(term("P", "0,1", "€/kWh", "A/B"), volume(heat="100"))
    url = link("driver_grid", VAT, 2026, network="R1", category="DOM", contract_type="A/B")
    assert enter(clerk, url, ("R1", "DOM", OCTOBER, "A/B", "P"), "90000").status_code == 302
    catch_up()
    assert "100,000 ≠ 90,000 9.000,00 €" in shown(clerk.get(link("driver_grid", VAT, 2026)))
    assert "8.100,00 €" in shown(clerk.get(link("safeguard", VAT, 2026)))


def test_heat_fills_only_the_empty_months_in_the_charges_unit(clerk):
    put(term("P", "0,1", "€/kWh"), volume(heat="100.5"), volume(month=SEPTEMBER), driver("P", 7, SEPTEMBER))
    url = link("drivers_from_heat", VAT, 2026)
    assert clerk.post(url, {"network": "R1", "column": "DOM\tT\tP"}).status_code == 302
    assert dict(Driver.objects.current(VAT).values_list("month", "quantity")) == {SEPTEMBER: 7, OCTOBER: 100500}
    assert clerk.post(url, {"network": "\0", "column": "DOM\tT\tP"}).status_code == 400


def test_heat_does_not_fill_a_month_that_another_contract_covers(clerk):
    other = {"contract_type": "NUOVA"}
    put(term("P", "0,1", "€/kWh"), term("P", "0,1", "€/kWh").revised(**other), volume(), volume(month=SEPTEMBER))
    put(driver("P", 100_000).revised(**other), driver("P", 0, SEPTEMBER).revised(**other))
    clerk.post(link("drivers_from_heat", VAT, 2026), {"network": "R1", "column": "DOM\tT\tP"})
    assert [row.month for row in Driver.objects.current(VAT).filter(contract_type="T")] == [SEPTEMBER]


def test_a_price_charged_in_one_place_comes_before_the_general_one(clerk):
    put(term("P", "0,1", "€/kWh"), driver("P", 1), driver("P", 1, category="TER"))
    enter(clerk, link("charged_prices", VAT, 2026, contract_type="T"), ("T", "P", OCTOBER, "", ""), "0,1001")
    url = link("charged_prices", VAT, 2026, contract_type="T", place="R1 · TER")
    enter(clerk, url, ("T", "P", OCTOBER, "R1", "TER"), "0,10011")
    assert ChargedPrice.objects.count() == 2
    report = clerk.get(link("price_report", VAT, 2026, contract_type="T")).context["report"]
    flags = [(str(section.places[0]), section.compared[0].months[9].flagged) for section in report.sections]
    assert flags == [("R1 · DOM", False), ("R1 · TER", True)]
