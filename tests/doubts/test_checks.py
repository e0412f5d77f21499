"""What is doubted, and what is ordinary."""

from datetime import date
from decimal import Decimal as D

import pytest

from registers.doubts import ranges
from registers.doubts.checks import open_doubts
from registers.masterdata.models import OperatorProfile
from registers.pages.pasted import settle
from registers.recording import record, rehearsal
from tariffs.market.doubts import doubts
from tariffs.market.models import MarketValue
from tariffs.rules.models import DeclaredGamma, DeclaredPrice
from tests.support.contracts import driver, index, term
from tests.support.points import consumption, point_rule
from tests.support.register import OCTOBER, VAT, category, market_value, network, production, put, volume

JANUARY, JULY = date(2026, 1, 1), date(2026, 7, 1)


def declared(value, kind="gas"):
    return DeclaredPrice(operator_id=VAT, network="R1", month=OCTOBER, kind=kind, value=D(value), source="Prova")


def said(year=2026):
    return [doubt.text for doubt in open_doubts(VAT, year)]


@pytest.mark.parametrize(
    ("heat", "revenue", "month", "fits"),
    [
        ("100", "12000", JANUARY, True),
        ("-100", "-12000", JANUARY, True),
        ("0", "900", JANUARY, True),
        ("0.4", "20000", JULY, True),
        ("0.4", "20000", JANUARY, False),
        ("100000", "12000", JULY, False),
        ("100", "12000000", JULY, False),
    ],
)
def test_the_price_of_heat(heat, revenue, month, fits):
    assert ranges.fits_heat(D(heat), D(revenue), month) is fits


def test_a_pasted_figure_is_settled_only_by_a_single_plausible_reading():
    def fits(month):
        return lambda reading: all(
            ranges.fits_heat(*(D(t.replace(",", ".")) for t in row), month) for row in reading.values()
        )

    assert settle({"a": ["1.234", "150.000"]}, [3, 2], fits(JANUARY)) == {"a": ["1234", "150000"]}
    assert settle({"a": ["1.234", "150"]}, [3, 2], fits(JANUARY)) == {"a": ["1,234", "150"]}
    assert settle({"a": ["1.234", "150000"]}, [3, 2], fits(JULY)) == {}
    assert settle({"a": ["1.234", "150000"], "b": ["2.345", "280"]}, [3, 2], fits(JANUARY)) == {}


def test_each_slip_of_unit_is_doubted_with_its_likely_cause(operator):
    put(term("P", "0,1", "€/kWh"), term("M", "100", "€/MWh"))
    put(OperatorProfile(operator_id=VAT, name="Prova", power_mw=D(80_000), valid_from=JANUARY))
    gamma = DeclaredGamma(operator_id=VAT, network="R1", year=2026, gamma=D(1), justification="Prova")
    slips = [
        ([declared("0.8846")], "(da 4 a 100 €/GJ). Controlla l’unità: sembra un valore in €/Smc."),
        ([declared("0.37", "pellet")], "sembra un valore in €/kg"),
        ([market_value("CMEM", "11", "€/Smc")], "sembra un valore in €/GJ"),
        ([category("PUB", gas_vat_percent=D("0.22"))], "22, non 0,22"),
        ([production(gas="10.097")], "non sono nella stessa unità"),
        ([gamma.revised(emissions_kg_mwh=D("0.0975"))], "sembra un valore in t/MWh"),
        ([volume("100000", month=JULY)], "Forse il calore è in kWh"),
        ([volume(), driver("P", 100)], "Forse è scritta in MWh"),
        ([volume(category="TER"), driver("M", 100_000, category="TER")], "Forse è scritta in kWh"),
        ([index("GAS", "35", unit="€/Smc", raw_gas=True)], "35 €/Smc è fuori"),
        ([index("FOI", "119", JANUARY), index("FOI", "119000")], "119.000 è molto lontano dal solito (119)"),
        ([term("C", "12,5", "€/kWh")], "Forse il prezzo è in centesimi"),
        ([term("K", "1.035 * 2")], "«1.035» è letto come 1,035"),
    ]
    for facts, cause in slips:
        [question] = put(*facts, reason="Prova").questions()
        assert cause in question.doubt.text
        assert question.doubt.text in said()
    assert any("sembra un valore in kW" in text for text in said())


def test_one_tier_in_mwh_is_told_from_a_small_tier(operator):
    put(term("A", "0,1", "€/kWh"), term("B", "0,1", "€/kWh"), volume(), driver("A", 99_950), driver("B", 50))
    assert said() == []
    [question] = put(driver("A", 60_000), driver("B", 40), reason="Prova").questions()
    assert question.fact.charge == "B"


def test_consumption_in_mwh_is_told_from_a_few_points_of_many(operator):
    put(volume(), point_rule())
    assert put(consumption("A", 700, first=10)).questions() == []
    [question] = put(consumption("A", 60, first=10), consumption("B", 40, first=10), reason="Prova").questions()
    assert "Forse i consumi sono in MWh" in question.doubt.text
    assert said() == [question.doubt.text]


def test_the_kept_list_follows_each_network_and_forgets_a_rehearsal(operator):
    def doubted():
        return [doubt.key[0] for doubt in open_doubts(VAT, 2026)]

    put(network("R2"), volume("100000"), volume(network="R2"))
    assert doubted() == ["R1"]
    with rehearsal([volume("100000", network="R2")]):
        assert doubted() == ["R1", "R2"]
    put(category("PUB"))
    assert doubted() == ["R1"]
    put(volume(), term("P", "0,1", "€/kWh"), driver("P", 100_000, network="R2"), reason="Prova")
    assert doubted() == []
    record([term("P", "100", "€/MWh")], author="prova@example.org", reason="Prova")
    assert doubted() == ["R2"]


def test_a_summer_of_fixed_charges_is_ordinary_but_not_with_a_winters_revenue(operator):
    put(volume("2000", "240000", JANUARY), volume("0.4", "20000", JULY), volume("0", "20000", date(2026, 8, 1)))
    assert said() == []
    [question] = put(volume("1.9", "228000", date(2026, 5, 1))).questions()
    assert "punto delle migliaia" in question.doubt.text


def test_a_contract_priced_a_thousand_times_low_shows_in_the_results(operator):
    put(term("P", "0,12", "€/MWh"), volume(), driver("P", 100))
    [text] = said()
    assert "i ricavi sarebbero 12 €, contro 12.000 € registrati" in text


def test_a_market_value_that_no_longer_holds_or_holds_elsewhere_is_no_doubt(operator):
    put(market_value("CMEM", "0.5", "€/GJ"), market_value("QT", "90", "€/GJ", zone="Meridionale"), reason="Prova")
    assert len(said()) == 1
    put(market_value("CMEM", "13", "€/GJ", OCTOBER, date(2026, 11, 1)), reason="Prova")
    assert said() == []


def test_the_example_and_the_shipped_values_raise_no_doubt(example):

    assert [said(year) for year in (2024, 2025, 2026)] == [[], [], []]
    assert list(doubts(MarketValue.objects.current(None))) == []
