from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from registers.ledger.models import Entry
from registers.pages.parameters import link
from registers.volumes.models import Volume
from tariffs.results.recompute import catch_up
from tests.support.grid import send_grid
from tests.support.pages import said
from tests.support.register import OCTOBER, VAT, category, network, production, put, volume

SEPTEMBER = date(2026, 9, 1)
DOM, TER = ("R1", "DOM", OCTOBER), ("R1", "TER", OCTOBER)
URL = f"/esercenti/{VAT}/2026/mesi/?month=2026-10"


@pytest.fixture
def clerk(operator, login):
    return login("clerk")


def figures():
    return {row.key: (row.heat_mwh, row.revenue_eur) for row in Volume.objects.current(VAT)}


def stored(*arguments, **options):
    return put(volume(*arguments, **options), reason="prova", author="collega@example.org").changes[0].fact.pk


def test_a_saved_month_shows_how_the_cap_moved_once_it_is_recomputed(clerk):
    stored(month=SEPTEMBER)
    waiting = send_grid(clerk, URL, {DOM: ["100", "12.000,50 €"]}, follow=True)
    assert figures()[DOM] == (100, Decimal("12000.50"))
    assert "Ricalcolo in corso" in said(waiting)
    catch_up()
    assert "▲ +13.548,42 € dopo la modifica" in said(clerk.get(URL))
    assert "dopo la modifica" not in said(clerk.get(URL))


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["100", ""], "Ricavi (€): manca il valore"),
        (["", "5"], "Calore (MWh): manca il valore"),
        (["cento", "12000"], "«cento» non è un numero"),
        (["100", "12.000"], "«12.000» è ambiguo"),
        (["100", "12000,123"], "al massimo due decimali"),
        (["1" * 50, "1" * 52], "cifre"),
        (["1\0", "<b>"], "«<b>» non è un numero"),
    ],
)
def test_one_bad_slot_stores_nothing_and_loses_nothing_typed(clerk, texts, message):
    answer = send_grid(clerk, URL, {DOM: texts, TER: ["77,5", "9000"]}, reason="le mie ragioni")
    assert message in said(answer)
    assert figures() == {}
    assert all(f'value="{typed}"' in answer.text for typed in ("77,5", "9000", "le mie ragioni"))


def test_changing_or_emptying_a_slot_needs_a_reason(clerk):
    seen = {DOM: stored(), TER: stored(category="TER")}
    edits = {DOM: ["110", "12000"], TER: ["", ""]}
    assert "indica il motivo" in said(send_grid(clerk, URL, edits, seen=seen))
    assert len(figures()) == 2
    assert send_grid(clerk, URL, edits, seen=seen, reason="lettura corretta").status_code == 302
    assert figures() == {DOM: (110, 12000)}
    assert Entry.objects.latest("id").reason == "lettura corretta"


@pytest.mark.parametrize("had_one", [True, False])
def test_a_colleagues_newer_edit_is_shown_before_it_can_be_replaced(clerk, had_one):
    seen = stored() if had_one else 0
    newer = stored("105")
    answer = send_grid(clerk, URL, {DOM: ["110", "12000"]}, seen=seen, reason="mio")
    assert "collega@example.org ha registrato Calore (MWh) 105,000; Ricavi (€) 12.000,00" in said(answer)
    assert figures()[DOM][0] == 105
    assert answer.context["grid"].for_script()["slots"][0]["seen"] == newer
    send_grid(clerk, URL, {DOM: ["110", "12000"]}, seen=newer, reason="mio")
    assert figures()[DOM][0] == 110


def test_a_colleagues_withdrawal_is_shown_too(clerk):
    seen = stored()
    put(Volume.objects.get(pk=seen).withdrawal(), reason="prova")
    assert "ha annullato questo dato" in said(send_grid(clerk, URL, {DOM: ["110", "12000"]}, seen=seen))
    assert figures() == {}


def test_a_grid_sent_twice_is_recorded_once(clerk):
    answers = [send_grid(clerk, URL, {DOM: ["100", "12000"]}) for _twice in range(2)]
    assert [answer.status_code for answer in answers] == [302, 302]
    assert Volume.objects.count() == 1


@pytest.mark.parametrize(
    ("other_month", "texts", "message"),
    [
        (None, ["100000", "12000"], "Ne risultano 0,12 €/MWh"),
        (None, ["100", "12000000"], "Ne risultano 120.000 €/MWh"),
        (date(2026, 3, 1), ["100000", "12000000"], "100.000 è molto lontano dal solito (100)"),
        (date(2025, 10, 1), ["0,1", "12"], "0,1 è molto lontano dal solito (100)"),
    ],
)
def test_a_figure_a_thousand_times_off_is_stored_only_once_confirmed(clerk, other_month, texts, message):
    if other_month:
        put(network(valid_from=date(2025, 1, 1)), volume(month=other_month))
    assert message in said(send_grid(clerk, URL, {DOM: texts}))
    assert DOM not in figures()
    assert send_grid(clerk, URL, {DOM: texts}, confirmed=True).status_code == 302
    assert DOM in figures()


@pytest.mark.parametrize("texts", [["0", "0"], ["0", "900"], ["-20", "-2400"], ["2000", "240000"]])
def test_zero_adjustments_and_winter_raise_no_doubt(clerk, texts):
    stored(month=SEPTEMBER)
    assert send_grid(clerk, URL, {DOM: texts}).status_code == 302


def test_by_network_the_months_out_of_service_take_nothing(clerk):
    put(network("A/B & <C>", valid_from=SEPTEMBER))
    url = link("volume_grid", VAT, 2026, network="A/B & <C>")
    answer = clerk.get(url)
    assert len(answer.context["grid"].slots) == 4 * 2
    assert "<C>" not in answer.text + clerk.get(URL).text
    refused = send_grid(clerk, url, {("A/B & <C>", "DOM", date(2026, 8, 1)): ["1", "120"]})
    assert "non è più in questa tabella. Avevi scritto: 1; 120" in said(refused)
    send_grid(clerk, url, {("A/B & <C>", "DOM", month): ["1", "120"] for month in (SEPTEMBER, OCTOBER)})
    assert len(figures()) == 2


def test_it_opens_on_the_month_to_enter_and_hides_unused_categories(clerk):
    stored(month=SEPTEMBER)
    answer = clerk.get(link("volume_grid", VAT, 2026), follow=True)
    assert answer.redirect_chain == [(URL, 302)]
    assert [row.hidden for row in answer.context["grid"].rows] == [False, True]


def test_fifty_networks_of_ten_categories_go_in_one_save_and_cost_no_more_queries(clerk):
    def queries():
        counts = []
        for url in (URL, link("volume_grid", VAT, 2026, network="R1"), link("year", VAT, 2026)):
            clerk.get(url)
            with CaptureQueriesContext(connection) as captured:
                clerk.get(url)
            counts.append(len(captured))
        return counts

    stored()
    few = queries()
    networks, categories = [f"N{n}" for n in range(50)], [f"C{n}" for n in range(10)]
    put(*map(network, networks), *map(category, categories), *map(production, networks))
    edits = {(code, other, OCTOBER): ["100", "12000"] for code in networks for other in categories}
    assert send_grid(clerk, URL, edits).status_code == 302
    catch_up()
    assert len(figures()) == 501
    assert queries() == few


def test_an_auditor_reads_and_cannot_write(operator, login):
    stored()
    auditor = login("auditor")
    answer = auditor.get(URL)
    assert "100,000 12.000,00 135,484234 13.548,42" in said(answer)
    assert "grid-box" not in answer.text
    assert send_grid(auditor, URL, {TER: ["1", "120"]}).status_code == 403


def test_a_damaged_submission_is_refused(clerk):
    slot = '{"R1\\tDOM\\t2026-10-01": %s}'
    bodies = [
        "1",
        '{"texts": ["1"], "seen": 0}',
        '{"texts": [1, 2], "seen": 0}',
        '{"texts": ["1", "2"], "seen": 1e999}',
    ]
    for changes in [
        "",
        "[]",
        "[" * 100_000,
        slot % '{"texts": ["\\ud800", ""], "seen": 0}',
        *(slot % b for b in bodies),
    ]:
        assert clerk.post(URL, {"changes": changes}).status_code == 400
