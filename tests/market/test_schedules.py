"""Which of several overlapping schedules wins, and what counts as a change."""

from datetime import date
from decimal import Decimal

import pytest

from registers.refusals import Refused
from tariffs.market.loading import load_market
from tariffs.market.models import MarketValue, bracket
from tests.support.imports import imported, text_file
from tests.support.register import market_value, put

pytestmark = pytest.mark.django_db
JANUARY, MARCH, DECEMBER = (date(2030, month, 1) for month in (1, 3, 12))


def yearly(value="1"):
    return market_value("QT", value, "€/GJ", JANUARY, DECEMBER)


def march(value="2", **more):
    return market_value("QT", value, "€/GJ", MARCH, **more)


def in_force(zone=""):
    market = load_market(JANUARY, DECEMBER)
    return [market.get("QT", month, zone).brackets[0].value for month in (JANUARY, MARCH)]


def test_the_most_recent_schedule_wins_and_displacing_one_needs_a_reason():
    put(yearly())
    with pytest.raises(Refused, match="motivo"):
        put(march())
    put(march(), reason="prova")
    assert in_force() == [1, 2]
    put(yearly(), reason="prova")
    assert in_force() == [1, 1]


@pytest.mark.parametrize("order", [1, -1])
def test_within_one_write_the_narrower_wins_and_repeating_it_changes_nothing(order):
    put(*[yearly(), march()][::order])
    assert in_force() == [1, 2]
    assert put(*[yearly(), march()][::order]).entries == []
    put(yearly("5"), march(), reason="prova")
    assert in_force() == [5, 2]


def test_a_withdrawal_uncovers_the_older_schedule():
    put(yearly(), march())
    put(MarketValue.objects.get(first_month=MARCH).withdrawal(), reason="prova")
    assert in_force() == [1, 1]


def test_a_zones_own_value_serves_that_zone_alone():
    put(yearly(), march(zone="Centrale"))
    assert (in_force("Centrale"), in_force("Meridionale")) == ([1, 2], [1, 1])


def test_the_same_figure_from_another_source_needs_no_reason_and_is_stored_once():
    put(yearly())
    assert len(put(march("1.0", source="Altra")).entries) == 1
    assert put(march("1", source="Altra")).entries == put(yearly()).entries == []


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        ([(0, 120), (130, None)], "vuoto"),
        ([(0, 120), (100, None)], "vuoto"),
        ([(10, None)], "da 0"),
        ([(0, 0)], "oltre"),
    ],
)
def test_brackets_have_no_gap_or_overlap(limits, cause):
    value = market_value("UG2", "1", "€/Smc", MARCH)
    value.brackets = [
        bracket(Decimal(1), Decimal(low), None if high is None else Decimal(high)) for low, high in limits
    ]
    with pytest.raises(Refused, match=cause):
        put(value)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (market_value("CMEM", "1", "€/t", MARCH), "€/GJ"),
        (market_value("CMEM", "NaN", "€/GJ", MARCH), "numero"),
        (market_value("CMEM", "1", "€/GJ", MARCH, zone="Centrale"), "tutta Italia"),
        (market_value("ST", "1", "€/anno", MARCH), "Nord orientale"),
        (market_value("TAU1", "1", "€/anno", MARCH, zone="Centrale"), "G10-G40"),
        (market_value("IVA_GAS", "0.22", "%", MARCH), "22, non 0,22"),
    ],
)
def test_a_value_that_the_method_could_not_use_is_refused(value, cause):
    with pytest.raises(Refused, match=cause):
        put(value)


def test_an_imported_price_in_the_wrong_unit_is_noticed():
    rows = "serie,dal,al,valore,unita,fonte\nCMEM,2026-11,2026-11,45.5,€/Smc,x\nCMEM,2026-12,2026-12,45.5,c€/Smc,x\n"
    [doubt] = imported(text_file(rows, "valori.csv")).doubts
    assert "valori.csv, riga 2" in str(doubt)
    assert "Controlla l’unità" in str(doubt)
