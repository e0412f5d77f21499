"""VS beside VR, the choice, the granted coefficient, derivations and the Art. 10.2 report."""

import io
import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from registers.files.store import path_of
from registers.ledger.models import Entry
from registers.pages.parameters import link
from tariffs.contracts.models import ContractProfile, GrantedCoefficient, SafeguardChoice
from tariffs.results.years import stored_year
from tests.support.contracts import charged, driver, from_template, index, shown, term
from tests.support.pdf import pdf_text
from tests.support.register import VAT, network, production, put, volume

PAGE = f"/esercenti/{VAT}/2026/salvaguardia/"
LINE = {"network": "R1", "category": "DOM", "month": "2026-10", "contract_type": "T", "charge": "P"}


@pytest.fixture
def priced(operator):
    """VR is 13,548.42 €. The old price is 200 €/MWh, and 156.54 with the cap."""
    gas = index("G", "84.34", unit="€/MWh", raw_gas=True)
    put(term("P", "G + 115,66", "€/MWh"), gas, driver("P", 100), volume(heat="100", revenue="14000"))


def test_the_two_caps_stand_side_by_side_with_the_test_of_each_network(priced, login):
    text = shown(login("auditor").get(PAGE))
    assert "Costo evitato VR · applicato 13.548,42 € oltre il vincolo" in text
    assert "Salvaguardia VS 14.088,68 € entro il vincolo" in text
    assert "+540,26 €" in text
    assert "15.654,09 € 0,9 20.000,00 € 13.548,42 € superano VR" in text


def test_caps_that_cover_different_cells_are_not_compared(priced, login):
    put(volume(category="TER"))
    answer = login("clerk").get(PAGE)
    assert answer.context["difference"] is None
    assert "Inserisci le quantità dei contratti della rete R1 (TER)" in shown(answer)


def test_only_a_manager_chooses_and_a_change_of_mind_needs_a_reason(priced, login):
    assert login("clerk").post(PAGE, {"regime": "safeguard"}).status_code == 403
    manager, before = login("manager"), Entry.objects.latest("id").recorded_at
    manager.post(PAGE, {"regime": "safeguard"})
    assert stored_year(VAT, 2026).summary.binding_cap_eur == Decimal("14088.68")
    assert not stored_year(VAT, 2025).summary.safeguard_chosen
    back = {"regime": "avoided_cost", "seen": SafeguardChoice.objects.get().pk}
    assert "indica il motivo" in manager.post(PAGE, back).text
    assert "Nessuna scelta registrata" in manager.get(PAGE, {"as_of": before.isoformat()}).text
    manager.post(PAGE, {**back, "reason": "Conviene VR"})
    assert not stored_year(VAT, 2026).summary.safeguard_chosen


def test_the_safeguard_cannot_be_chosen_without_contracts(operator, login):
    assert login("manager").post(PAGE, {"regime": "safeguard"}).status_code == 200
    assert not SafeguardChoice.objects.exists()


def test_a_granted_coefficient_comes_with_its_decision(priced, login):
    clerk, url = login("clerk"), link("granted_coefficient", VAT, 2026)
    data = {"network": "R1", "year": 2026, "coefficient": "1", "decision": "deliberazione di prova"}
    assert "obbligatorio" in clerk.post(url, data).text
    clerk.post(url, {**data, "copy": SimpleUploadedFile("delibera.pdf", b"testo")})
    stored = GrantedCoefficient.objects.get()
    assert path_of(stored.decision_sha256).read_bytes() == b"testo"
    assert clerk.get(link("document", VAT, stored.decision_sha256)).getvalue() == b"testo"
    assert "Salvaguardia VS 15.654,09 €" in shown(clerk.get(PAGE))
    clerk.post(f"{url}?network=R1", {**data, "coefficient": "0,95", "seen": stored.pk, "reason": "Svista"})
    corrected = GrantedCoefficient.objects.current(VAT).get()
    assert (corrected.coefficient, corrected.decision_sha256) == (Decimal("0.95"), stored.decision_sha256)


def test_a_line_leads_to_its_derivation_with_and_without_the_cap(priced, login):
    auditor = login("auditor")
    assert link("safeguard_line", VAT, 2026) in auditor.get(link("safeguard_lines", VAT, 2026)).text
    found = auditor.get(link("safeguard_line", VAT, 2026, **LINE)).context
    assert [step.value for step in found["ante_steps"]] == [Decimal("84.34"), 200, 100, 20000]
    assert found["capped_steps"][-1].value == Decimal("15654.09")
    put(index("G", "84.34", date(2025, 12, 1), "€/MWh", True))
    earlier = auditor.get(link("safeguard_line", VAT, 2026, **{**LINE, "month": "2025-12"})).context
    assert earlier["capped_steps"][-1].value == found["line"].price


@pytest.mark.parametrize("odd", ["\0", "9" * 5000, "2027-01"], ids=["nul", "long", "later-year"])
def test_a_parameter_that_names_nothing_is_not_found(priced, login, odd):
    clerk = login("clerk")
    urls = [link("safeguard_line", VAT, 2026, **{**LINE, name: odd}) for name in LINE]
    urls += [link(route, VAT, 2026, network=odd) for route in ("driver_grid", "safeguard_lines", "price_sheet")]
    urls += [link(route, VAT, 2026, contract_type=odd) for route in ("price_report", "charged_prices")]
    urls += [
        link("indices", VAT, year=odd),
        link("contract", VAT, copy=odd),
        link("contract_template", VAT, template=odd),
    ]
    assert {clerk.get(url).status_code for url in urls} == {404}


def test_the_page_makes_no_more_queries_for_more_networks(priced, login):
    clerk = login("clerk")

    def queries():
        clerk.get(PAGE)
        with CaptureQueriesContext(connection) as made:
            clerk.get(PAGE)
        return len(made)

    few = queries()
    put(*(fact for code in "ABC" for fact in (network(code), production(code), driver("P", 1, network=code))))
    assert queries() == few


def test_the_report_gives_method_parameters_and_the_flagged_price(operator, login):
    from_template("bea-2024-pubbliche", printed_quotation=Decimal("0.333736"))
    auditor, url = login("auditor"), link("price_report", VAT, 2024, contract_type="Pubbliche NM-ab")
    assert shown(auditor.get(link("price_reports", VAT, 2024))).count("da spiegare") == 1
    pdf = auditor.get(f"{url}&format=pdf")
    for text in (shown(auditor.get(url)), pdf_text(auditor.get(f"{url}&format=pdf").getvalue())):
        for part in ("3 prezzi praticati su 6", "Nova Milanese abitativo", "Sconto commerciale", "0,88455", "0,139230"):
            assert part in text
    data = json.loads(PdfReader(io.BytesIO(pdf.getvalue())).attachments["dati.json"][0])
    assert {term["name"]: any(term["flagged"]) for term in data["sections"][0]["charged"]} == {"Tc": False, "Tv": True}


def test_the_report_shows_what_the_cap_changes_and_follows_the_tolerance(priced, login):
    put(charged("P", "199"))
    auditor, url = login("auditor"), link("price_report", VAT, 2026, contract_type="T")
    text = shown(auditor.get(url))
    assert "1 prezzo praticato su 1 si scosta" in text
    assert "R1 · DOM (γ = 0,100970)" in text
    assert "156,5409" in text
    put(ContractProfile(operator_id=VAT, contract_type="T", tolerance_percent=Decimal("0.5")))
    assert "tutti entro la tolleranza (0,5%)" in shown(auditor.get(url))
