"""A year with no rule set: open for entry and planning, never handed over."""

from datetime import date
from decimal import Decimal
from importlib import import_module
from io import BytesIO

import pytest
from django.apps import apps

from registers.ledger.position import Position
from registers.pages.parameters import link
from registers.refusals import Refused
from reporting.downloads.formats import EXTENSIONS, write_report
from reporting.submissions.sealing import seal
from tariffs.results.models import MonthResult
from tariffs.results.recompute import catch_up
from tariffs.results.years import NoRules, stored_year
from tariffs.rules.models import DeclaredPrice, RuleSet
from tests.support.pages import said
from tests.support.register import VAT, market_value, production, put, volume

JANUARY = date(2027, 1, 1)


@pytest.fixture
def next_year(operator):
    price = DeclaredPrice(operator_id=VAT, network="R1", month=JANUARY, kind="gas", value=Decimal("19.8"), source="x")
    put(volume(month=JANUARY), price, production(year=2026), market_value("IVA_GAS", "22", "%", JANUARY))
    put(market_value("IVA_CALORE", "10", "%", JANUARY, user_class="agevolata"))


def cap():
    return stored_year(VAT, 2027).summary.totals.cap_eur


def test_it_follows_the_last_rules_and_their_corrections(next_year):
    assert cap() == Decimal("11240.84")
    last = RuleSet.objects.current(None).get(year=2026)
    put(last.revised(constants={**last.constants, "cg": {**last.constants["cg"], "value": "11"}}), reason="prova")
    assert cap() == Decimal("11240.84") + 97
    assert stored_year(VAT, 2027).summary.rules.provisional_from == 2026


def test_its_pages_open_and_say_so(next_year, login):
    manager = login("manager")
    for page in ("home", "volume_grid", "year", "forecast", "safeguard", "method", "closing"):
        answer = manager.get(link(page, VAT, 2027), follow=True)
        assert answer.status_code == 200, page
        assert "Anno provvisorio. Per il 2027 non ci sono regole di calcolo" in said(answer), page
    assert "Anno provvisorio" not in said(manager.get(link("home", VAT, 2026)))


def test_it_is_neither_reported_nor_sealed(next_year):
    for format in EXTENSIONS.keys() - {"return"}:  # which needs a seal
        with pytest.raises(NoRules, match="2027"):
            write_report(Position.at(VAT), 2027, format, BytesIO())
    with pytest.raises(Refused, match="Per il 2027 non ci sono regole"):
        seal(VAT, 2027, author="manager", acknowledged=True)


def test_an_upgrade_prices_the_figures_that_were_already_entered(next_year):
    MonthResult.objects.all().delete()
    import_module("tariffs.migrations.0005_price_provisional_years").ask_for_results(apps, None)
    catch_up()
    assert cap() == Decimal("11240.84")


def test_a_year_before_the_first_rules_stays_refused(operator):
    with pytest.raises(NoRules, match="2023"):
        stored_year(VAT, 2023)
