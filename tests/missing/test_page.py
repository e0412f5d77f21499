"""The page of what is missing, and the ways in that it offers beside files."""

import json
import re
from datetime import date
from decimal import Decimal

import pytest

from registers.access.rights import Right
from registers.ledger.position import Position
from registers.pages.parameters import link
from reporting.exports.json_report import year_json
from reporting.home.todo import things_to_do
from tariffs.market.loading import load_market
from tariffs.results.recompute import catch_up
from tariffs.results.years import compute_year, stored_year
from tariffs.rules.models import DeclaredPrice
from tests.support.api import OWN, done, program, refusal
from tests.support.imports import imported, text_file
from tests.support.pages import said
from tests.support.register import VAT, make_user, market_value, network, production, put, volume

MAY, JUNE = date(2024, 5, 1), date(2024, 6, 1)
MISSING = link("missing", VAT, 2024)


@pytest.fixture
def spring(operator):
    """Two networks with heat in May and June 2024, which lack the network and system charges."""
    for code, pcs in (("A", None), ("B", Decimal("0.04"))):
        put(network(code, valid_from=MAY, valid_to=JUNE, pcs_gj_smc=pcs), production(code, 2023))
        put(volume(network=code, month=MAY), volume(network=code, month=JUNE))


def test_it_says_what_lacks_in_words_and_the_ways_in_order(spring, login):
    text = said(login("clerk").get(MISSING))
    assert "Differenza tra VIR e RAB (componente gas VR) Nord orientale maggio–giugno 2024" in text
    ways = ("Scarica i file ufficiali", "Carica un file", "Incolla i valori", "Dichiara un prezzo")
    assert sorted(ways, key=text.index) == list(ways)
    assert "riservati a un amministratore" in text


def test_no_message_says_a_bare_code_that_could_be_the_cap(spring):
    tasks = things_to_do(stored_year(VAT, 2024), date(2025, 1, 1), {Right.READ})
    [task] = [task for task in tasks if task.code == "missing_market"]
    assert task.url == MISSING
    for text in (task.text, " ".join(year_json(compute_year(Position.at(VAT), 2024))["cells"][0]["missing"])):
        assert set(re.findall(r"(\w+) (?:VR|ST)\b", text)) == {"gas"}


def test_nor_does_a_doubt(db):
    [(doubt, _fact)] = put(market_value("VR", "99999", "€/anno", MAY, zone="Centrale")).questions()
    assert "componente gas VR · Centrale" in doubt.subject


def test_one_declaration_in_euro_per_smc_completes_the_networks_and_months_that_lack(spring, login):
    clerk = login("clerk")
    [(_label, url)] = clerk.get(MISSING).context["declarations"]
    initial = clerk.get(url).context["form"].initial
    assert (initial["network"], initial["month"], initial["last_month"]) == (["A", "B"], "2024-05", "2024-06")
    typed = {name: initial[name] for name in ("network", "month", "last_month", "kind")} | {"source": "Bolletta"}
    assert "Sembra un valore in €/Smc" in said(clerk.post(url, typed | {"value": "0,4815"})).replace(": s", ": S")
    assert clerk.post(url, typed | {"value": "0,4815", "unit": "€/Smc"}).url == MISSING
    assert set(DeclaredPrice.objects.values_list("network", "value", "source")) == {
        ("A", Decimal("12.5"), "Bolletta (0,4815 €/Smc, PCS 0,03852 GJ/Smc)"),
        ("B", Decimal("12.0375"), "Bolletta (0,4815 €/Smc, PCS 0,04 GJ/Smc)"),
    }
    catch_up()
    assert "Non manca nulla" in said(clerk.get(MISSING))


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"last_month": "2024-04"}, "last_month"),
        ({"last_month": "2030-01"}, "last_month"),
        ({"kind": "pellet"}, "unit"),
        ({"networks": ["A", "R1"]}, "network"),
        ({"networks": ["nessuna"]}, "network"),
    ],
)
def test_a_declaration_that_cannot_hold_stores_nothing(spring, changes, field):
    body = {"networks": ["A"], "month": "2024-05", "kind": "gas", "value": "0.9", "unit": "€/Smc", "source": "Prova"}
    status, errors = refusal(program("clerk").post(f"{OWN}/price-declarations", body | changes))
    assert (status, errors[0][1], DeclaredPrice.objects.count()) == (400, field, 0)


def test_the_api_and_a_table_declare_ranges_alike_within_the_months_of_service(spring):
    body = {"networks": ["A", "B"], "month": "2024-01", "last_month": "2024-12", "kind": "gas", "source": "Prova"}
    assert (
        done(program("clerk").post(f"{OWN}/price-declarations", body | {"value": "0.9", "unit": "€/Smc"}))["new"] == 4
    )
    rows = "".join(f"{code};gen-24;dic-24;gas;0,9;€/Smc;Prova\n" for code in "AB")
    assert imported(text_file(f"rete;mese;al;prezzo;valore;unita;fonte\n{rows}", "p.csv")).totals == {"unchanged": 4}


def paste(client, url, figures, **more):
    """The same figures in every slot of May."""
    grid = client.get(url).context["grid"]
    changes = {key: {"texts": figures(slot), "seen": 0} for key, slot in grid.slots.items() if "2024-05" in key}
    return client.post(url, {"changes": json.dumps(changes), **more})


def test_pasted_series_and_brackets_price_a_month(spring, client):
    client.force_login(make_user("administrator"))
    url = link("market_grid", 2024, territory="Lombardia")
    assert client.get(url).context["tables"] == ["", "TAU3 · Nord orientale", "UG2"]
    usual = {"TAU1": "470", "QT": "0,11", "PELLET": "340"}

    def flat(slot):
        return [usual.get(slot.fixed["series"], "0,01")]

    assert "Indica la fonte" in said(paste(client, url, flat))
    assert paste(client, url, flat, source="ARERA").status_code == 302
    for table in ("TAU3 · Nord orientale", "UG2"):
        address = link("market_grid", 2024, territory="Lombardia", table=table)
        assert paste(client, address, lambda _slot: ["0", *["0,05"] * 5], source="ARERA").status_code == 302
    assert load_market(MAY, MAY).get("UG2", MAY).brackets[1] == (120, 480, Decimal("0.05"))
    assert {gap.month for gap in compute_year(Position.at(VAT), 2024).summary.gaps} == {JUNE}


def test_the_set_up_suggests_a_priced_month_and_ends_on_its_cap(operator, login):
    clerk, url = login("clerk"), link("setup", VAT, year=2026)
    put(volume(month=date(2026, 12, 1)))
    page = clerk.get(url)
    assert (page.context["current"], page.context["suggested"]) == ("values", date(2026, 10, 1))
    put(volume())
    assert "Il vincolo di ottobre 2026 per la rete R1 è 13.548,42" in said(clerk.get(url))
