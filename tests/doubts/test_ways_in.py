"""A page asks, a program is told, and an open doubt follows the year to its seal."""

import io
import re
from decimal import Decimal

import pytest
from django.core.management import call_command

from registers.doubts.checks import open_doubts
from registers.doubts.models import Confirmation
from registers.masterdata.models import Production
from registers.pages.parameters import link
from registers.volumes.models import Volume
from reporting.exports.json_report import summary_json
from reporting.submissions.sealing import review
from tariffs.contracts.models import Term
from tariffs.imports.staging import stage
from tariffs.results.years import stored_year
from tariffs.rules.models import DeclaredPrice
from tests.support.api import OWN, done, program
from tests.support.contracts import driver, term, typed_contract
from tests.support.grid import send_grid
from tests.support.imports import text_file
from tests.support.pages import said, submit
from tests.support.register import OCTOBER, VAT, put, volume
from tests.support.submissions import DECEMBER, complete_2024

IN_KWH = "rete;categoria;mese;calore_mwh;ricavi_eur\n" + "".join(
    f"R1;DOM;2026-0{n};100000;12000\n" for n in range(1, 9)
)


@pytest.fixture
def clerk(operator, login):
    return login("clerk")


def tick(response):
    return re.search(r'name="checked" value="(\w+)"', response.text)[1]


def test_a_form_asks_and_its_tick_holds_for_that_figure_alone(clerk):
    url, typed = link("edit_production", VAT, operator_row()), {"reason": "Prova"}
    asked = submit(clerk, url, **typed, emissions_kg_mwh="0,0975")
    assert "sembra un valore in t/MWh" in said(asked)
    assert submit(clerk, url, **typed, emissions_kg_mwh="97540", checked=tick(asked)).status_code == 200
    assert not Confirmation.objects.exists()
    assert submit(clerk, url, **typed, emissions_kg_mwh="0,0975", checked=tick(asked)).status_code == 302
    given = Confirmation.objects.get()
    assert (given.entry.author, given.subject) == ("clerk@example.org", "Produzione · R1 · 2025")
    assert open_doubts(VAT, 2026) == []


def test_a_page_with_no_question_of_its_own_is_interrupted_and_sent_again(clerk):
    url, typed = link("contract", VAT), typed_contract({"name": "P", "formula": "12,5", "unit": "€/kWh"})
    asked = clerk.post(url, typed)
    assert "Forse il prezzo è in centesimi" in said(asked)
    assert not Term.objects.exists()
    assert clerk.post(url, {**dict(asked.context["sent"]), "checked": tick(asked)}).status_code == 302
    assert (Term.objects.count(), Confirmation.objects.count(), open_doubts(VAT, 2026)) == (1, 1, [])


def test_a_report_warns_of_an_open_doubt(operator):
    put(volume("100000"))
    warning = summary_json(stored_year(VAT, 2026))["warnings"][-1]
    assert "non confermate: 1 (Calore e ricavi · R1 · DOM · 10/2026)" in warning


def operator_row():
    return Production.objects.current(VAT).get().pk


def test_a_confirmation_lapses_when_the_figure_changes(clerk):
    send_grid(
        clerk,
        link("volume_grid", VAT, 2026, month=OCTOBER),
        {("R1", "DOM", OCTOBER): ["100000", "12000"]},
        confirmed=True,
    )
    assert (Volume.objects.count(), open_doubts(VAT, 2026)) == (1, [])
    put(volume("200000"), reason="Prova")
    assert len(open_doubts(VAT, 2026)) == 1


def test_the_import_page_stores_nothing_until_the_tick(clerk):
    url = link("import_preview", VAT, stage([text_file(IN_KWH)], VAT, author="clerk@example.org").pk)
    asked = submit(clerk, url)
    assert "riga 2: Ne risultano 0,12 €/MWh" in said(asked)
    assert "Lo stesso dubbio vale per altre 3 righe" in said(asked)
    assert not Volume.objects.exists()
    assert submit(clerk, url, checked=tick(asked)).status_code == 302
    assert (Volume.objects.count(), Confirmation.objects.count(), open_doubts(VAT, 2026)) == (8, 8, [])


def test_the_command_stores_and_returns_the_doubt(operator, tmp_path):
    (tmp_path / "volumi.csv").write_text(IN_KWH)
    errors = io.StringIO()
    call_command("import_files", tmp_path / "volumi.csv", stdout=io.StringIO(), stderr=errors)
    assert errors.getvalue().count("riga 2: Ne risultano 0,12 €/MWh. Forse il calore è in kWh") == 1
    assert len(open_doubts(VAT, 2026)) == 8


def test_the_api_stores_returns_lists_and_confirms(operator):
    caller, doubts = program("clerk"), f"{OWN}/years/2026/doubts"
    row = {"network": "R1", "month": "2026-10", "kind": "gas", "value": "0.8846", "source": "Prova"}
    [doubt] = done(caller.post(f"{OWN}/declared-prices", {"rows": [row]}))["doubts"]
    assert (doubt["code"], doubt["place"], DeclaredPrice.objects.count()) == ("doubt", "rows[0]", 1)
    [listed] = caller.rows(doubts)
    assert (listed["text"], listed["table"], listed["confirmed_by"]) == (
        doubt["message"],
        "tariffs.declaredprice",
        None,
    )
    assert caller.post(f"{doubts}/confirmation", {"marks": ["other"]}).status_code == 409
    done(caller.post(f"{doubts}/confirmation", {"marks": [listed["mark"]]}))
    assert caller.rows(doubts)[0]["confirmed_by"] == caller.user.email
    done(caller.post(f"{doubts}/reopening", {"marks": [listed["mark"]]}))
    assert len(open_doubts(VAT, 2026)) == 1


def test_an_open_doubt_stands_on_the_home_page_until_it_is_confirmed(clerk):
    put(volume("100000"))
    assert "1 cifra sembra fuori scala" in said(clerk.get(link("home", VAT, 2026)))
    for route in ("home", "year", "volume_grid", "forecast"):
        assert "L’esito può essere sbagliato" in said(clerk.get(link(route, VAT, 2026), follow=True))
    [(doubt, remedy)] = clerk.get(link("doubts", VAT, 2026)).context["open"]
    assert remedy == link("volume_grid", VAT, 2026, network="R1", month=OCTOBER)
    page = clerk.post(link("doubts", VAT, 2026), {"mark": doubt.mark, "reason": "Calore di scarto"}, follow=True)
    assert "clerk@example.org: Calore di scarto" in said(page)
    assert "fuori scala" not in said(clerk.get(link("home", VAT, 2026)))


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("quantities", "to_acknowledge"),
    [
        ((60_000, 40_000), set()),
        ((100_000, 100_000), set()),
        ((60_000, 30_000), {"contract_energy"}),
        ((60, 40), {"contract_energy", "doubts"}),
    ],
)
def test_closing_compares_the_contracts_energy_with_the_heat(quantities, to_acknowledge):
    complete_2024()
    assert Volume.objects.get().heat_mwh == Decimal(100)
    put(
        *(term(name, "0,1", "€/kWh") for name in "AB"),
        *(driver(n, q, DECEMBER) for n, q in zip("AB", quantities, strict=True)),
    )
    assert {check.code for check in review(VAT, 2024).to_acknowledge} - {"values", "invoices"} == to_acknowledge
