"""What comes with the product, and how it meets what an installation already has."""

import shutil
from datetime import date
from decimal import Decimal
from itertools import combinations

import pytest

from registers.ledger import chain
from registers.months import months_between, months_of
from registers.refusals import Refused
from tariffs import shipped
from tariffs.market.loading import load_market
from tariffs.market.models import MarketValue
from tariffs.market.operations import confirm_values
from tariffs.method.gas_bill import GasUser, gas_bill
from tariffs.method.inputs import Territory
from tariffs.method.market import Market
from tests.support.register import market_value, put

MAY = date(2025, 5, 1)


def test_no_two_shipped_schedules_cover_the_same_month_and_place():
    values = shipped._market_values()
    assert [pair for pair in combinations(values, 2) if pair[0].overlaps(pair[1])] == []


def test_gas_areas_are_priced_from_january_2025_to_october_2026():
    market, rules, months = Market(shipped.schedules()), shipped.rule_sets(), (date(2025, 1, 1), date(2026, 10, 1))
    for row in shipped._territories():
        if row.name not in ("Sardegna", "Calabria"):
            territory = Territory(row.name, row.gas_area, row.excise_zone)
            for month in months_between(*months):
                for excise in ("civile", "industriale"):
                    user = GasUser(territory, Decimal(16700), excise, pays_gs=True)
                    assert gas_bill(user, month, market, rules[month.year]).yearly_eur > 0
                assert market.find("CMEM", month)


def test_only_ccr_before_april_2026_is_derived():
    derived = [schedule for schedule in shipped.schedules() if schedule.uncertainty]
    assert {(schedule.series, schedule.uncertainty) for schedule in derived} == {("CCR", "0,0001 €/Smc")}
    assert max(schedule.last_month for schedule in derived) == date(2026, 3, 1)


@pytest.fixture
def upgrade(db, tmp_path, monkeypatch):
    """A release that also ships QT for all of 2030."""
    data = shutil.copytree(shipped.DATA, tmp_path / "data")
    with (data / "valori.csv").open("a", encoding="utf-8") as file:
        file.write("QT,,,2030-01,2030-12,,,9,€/GJ,Nuova versione\n")
    monkeypatch.setattr(shipped, "DATA", data)
    return shipped.install


def qt_in_2030(zone):
    market = load_market(date(2030, 1, 1), date(2030, 12, 1))
    return "".join(
        str(found.brackets[0].value) if (found := market.find("QT", m, zone)) else "-" for m in months_of(2030)
    )


def test_an_upgrade_fills_the_holes_around_what_is_priced_and_nothing_else(upgrade):
    put(
        market_value("QT", "1", "€/GJ", date(2030, 3, 1), date(2030, 4, 1)),
        market_value("QT", "2", "€/GJ", date(2030, 7, 1), zone="Centrale"),
        market_value("QT", "3", "€/GJ", date(2030, 12, 1), second_hand=True),
    )
    upgrade()
    assert (qt_in_2030("Centrale"), qt_in_2030("Sardegna")) == ("991199299993", "991199999993")
    put(MarketValue.objects.get(series="QT", first_month=date(2030, 1, 1)).withdrawal(), reason="prova")
    head = chain.head(None)
    upgrade()
    assert (chain.head(None), qt_in_2030("Centrale")) == (head, "--1199299993")


def test_replacing_a_shipped_value_needs_a_reason_only_once_somebody_has_vouched_for_it(db):
    assert put(market_value("CMEM", "11", "€/GJ", MAY)).counts() == {"changed": 1}
    with pytest.raises(Refused, match="motivo"):
        put(market_value("CMEM", "12", "€/GJ", MAY))
    with pytest.raises(Refused, match="motivo"):  # April is still as shipped, May is not
        put(market_value("CMEM", "12", "€/GJ", date(2025, 4, 1), MAY))
    confirm_values([MarketValue.objects.get(series="GASOLIO", first_month=MAY).pk], author="prova@example.org")
    with pytest.raises(Refused, match="motivo"):
        put(market_value("GASOLIO", "1200", "€/1000 l", MAY))
    with pytest.raises(Refused, match="motivo"):
        put(MarketValue.objects.get(series="PELLET").withdrawal())
