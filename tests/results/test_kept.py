"""What pages keep in memory must read as the facts do, after every kind of change."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from registers.invoices.mapping.models import PointRule
from registers.invoices.reconciliation.cells import cells_of, kept_cells
from registers.ledger.position import Position
from registers.masterdata.models import Network
from registers.months import months_of
from registers.points.models import Consumption
from registers.volumes.models import Volume
from tariffs.contracts.models import SafeguardChoice
from tariffs.results.kept import KeptWhenSettled, Present, figures_of_years, inputs_key, unread_facts
from tariffs.results.loading import load_figures
from tariffs.results.models import MonthResult, Recompute
from tariffs.results.recompute import catch_up
from tariffs.results.years import compute_year, kept_year, stored_year
from tests.support.points import consumption, point_rule
from tests.support.register import VAT, make_user, market_value, network, production, put, volume

pytestmark = pytest.mark.usefixtures("operator")


def assert_as_the_facts():
    catch_up()
    position = Position.at(VAT)
    computed = compute_year(position, 2026)
    assert stored_year(VAT, 2026).summary == kept_year(position, 2026).summary == computed.summary
    assert [month.totals for month in kept_year(position, 2026).months] == [month.totals for month in computed.months]
    assert figures_of_years(position, 2026) == load_figures(position, months_of(2026))
    assert kept_cells(VAT, 2026) == cells_of(VAT, 2026)


def test_each_change_is_seen():
    for change in (
        lambda: [network("R2"), production("R2"), volume(network="R2")],
        lambda: [volume("7", "900")],
        lambda: [market_value("CMEM", "30", "€/GJ")],
        lambda: [production("R2", gas="5")],
        lambda: [SafeguardChoice(operator_id=VAT, year=2026, chosen=True)],
        lambda: [Volume.objects.current(VAT).get(network="R2").withdrawal()],
        lambda: [Network.objects.current(VAT).get(code="R2").revised(name="Altro nome")],
    ):
        put(*change(), reason="Prova")
        assert_as_the_facts()


def test_the_method_reads_no_fact_that_its_key_ignores():
    put(volume(), point_rule(), consumption("TLR-1", 1000), reason="Prova")
    with CaptureQueriesContext(connection) as queries:
        compute_year(Position.at(VAT), 2026)
    read = " ".join(query["sql"] for query in queries)
    own = [model for model in unread_facts() if model.CHAIN != "shared"]  # the key holds the shared chain's head
    assert [model for model in own if f'"{model._meta.db_table}"' in read] == []
    assert not {Consumption, PointRule} & set(own)  # their sums may be kept already
    before = inputs_key(Position.at(VAT))
    make_user("auditor")
    assert inputs_key(Position.at(VAT)) == before


def test_a_change_that_was_rolled_back_is_forgotten():
    with transaction.atomic():
        put(volume("7", "900"), reason="Prova")
        assert_as_the_facts()
        transaction.set_rollback(True)
    put(network("R2"), production("R2"), volume(network="R2"))
    assert_as_the_facts()


def test_a_stored_result_is_shown_as_it_is_stored_now():
    put(volume("7", "900"), reason="Prova")
    assert_as_the_facts()
    MonthResult.objects.update(cap_eur=Decimal(1))
    assert stored_year(VAT, 2026).summary.totals.cap_eur == MonthResult.objects.count()


def test_nothing_is_kept_or_reused_while_a_recompute_waits():
    kept, count = KeptWhenSettled(4), iter(range(9))

    def asked(**options):
        return kept.get(Present.of(VAT), "", count.__next__, **options)

    catch_up()
    assert [asked(), asked(), asked(afresh=True), asked()] == [0, 0, 1, 1]
    put(volume("7", "900"), reason="Prova")
    Recompute.objects.create(entry=Position.at(VAT).own, operator=VAT, carries_forward=False)
    assert [asked(), asked()] == [2, 3]
    catch_up()
    assert [asked(), asked()] == [4, 4]


def test_an_answer_outlasts_only_the_figures_of_other_years():
    kept, count = KeptWhenSettled(4), iter(range(9))

    def after(*facts):
        put(*facts, reason="Prova")
        return kept.get(Present.of(VAT), "", count.__next__, years=[2027])

    assert [after(volume()), after(volume("7", "900")), after(volume(month=date(2027, 1, 1)))] == [0, 0, 1]
    put(volume("8", "900", date(2027, 1, 1)), reason="Prova")
    assert [after(volume()), after(network("R2")), after(market_value("CMEM", "30", "€/GJ"))] == [2, 3, 4]
