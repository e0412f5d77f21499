"""Each way of misstating a return ends with it named, in euros, in the return or by `verify`."""

import csv
import json
import subprocess
import sys
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import translation

from registers.formats import euro, number
from registers.invoices.allocation.rebuilding import rebuild
from registers.invoices.issued.models import Invoice
from registers.invoices.reconciliation.models import ControlTotal, Explanation, NumberRange
from registers.invoices.storing.decisions import decide
from registers.ledger.position import Position
from registers.masterdata.models import OperatorProfile
from registers.months import add_months, months_of
from registers.refusals import Refused
from reporting.declarant.models import Declarant
from reporting.seals.queries import sealed_file
from reporting.submissions.sealing import review
from reporting.verification.script import script
from tariffs.market.models import MarketValue, bracket
from tariffs.method.rules import FormulaRow
from tariffs.results.years import compute_year
from tariffs.rules.models import RuleFormula, RuleSet
from tests.support import invoices
from tests.support.pdf import pdf_text
from tests.support.register import VAT, category, network, production, put, volume
from tests.support.submissions import sealed, sealed_json
from tests.support.verifying import bundle_of, verify
from tests.support.workbooks import read_workbook

ADMINISTRATOR = "amministratore@example.org"
MONTHS = months_of(2025)


@pytest.fixture(autouse=True)
def _a_year_on_shipped_values(db):
    """1,000 MWh and 100,000 € a month."""
    profile = OperatorProfile(operator_id=VAT, name="Calore di Prova S.r.l.", power_mw=Decimal(80))
    volumes = [volume("1000", "100000", month) for month in MONTHS]
    put(profile, network(valid_from=MONTHS[0]), category(), production(year=2024), *volumes)


def cap():
    return compute_year(Position.at(VAT), 2025).summary.totals.cap_eur


def change_cg():
    rules = RuleSet.objects.current(None).get(year=2025)
    changed = {**rules.constants, "cg": {**rules.constants["cg"], "value": "15"}}
    put(rules.revised(constants=changed), reason="Costi aumentati", author=ADMINISTRATOR)


def named_everywhere(submission, amount, *words):
    """In each file of the return, and by `verify`."""
    sheets = read_workbook(sealed_file(submission, "xlsx").read_bytes())
    cells = [cell.value for sheet in sheets for row in sheet.iter_rows() for cell in row]
    flat = list(csv.DictReader(sealed_file(submission, "csv").read_text().splitlines()))
    printed, verified = pdf_text(sealed_file(submission, "pdf").read_bytes()), verify()
    assert float(amount) in cells
    assert f"{amount:.2f}" in [row["importo_eur"] for row in flat]
    assert number(amount, 2) in printed
    assert "CON RISERVE" in verified
    assert euro(amount) in verified
    assert all(word in text for word in words for text in (str(cells), str(flat), verified))
    assert all(word.replace(" ", "") in printed.replace(" ", "") for word in words)


def test_an_honest_return_shows_no_departure_and_is_a_declaration(tmp_path):
    put(Declarant(operator_id=VAT, address="Via di Prova 1, Milano", representative="Nome Cognome"))
    submission = sealed(year=2025)
    content, text = sealed_json(submission), pdf_text(sealed_file(submission, "pdf").read_bytes())
    lists = ("departures", "unshipped_values", "own_figures", "exclusions")
    assert [content[key] for key in ("format", "departures_effect", *lists)] == [2, "0.00", [], [], [], []]
    order = ["ARERA", "Via di Prova 1", "1.200.000,00", "Scostamenti Nessuno", "da manager@example.org", "Luogo e data"]
    places = [text.index(words) for words in [*order, "Allegato: interpretazioni", "Il PCS è quello"]]
    assert places == sorted(places)
    for verified in (verify(), verify(bundle_of(tmp_path, 2025))):
        assert verified.startswith("Verifica riuscita.")
        assert f"ricalcolata alla sua ricevuta. Ricavi {euro(1_200_000)}, vincolo {euro(cap())}" in verified


def test_a_changed_constant(login, tmp_path):
    change_cg()
    rules = RuleSet.objects.current(None).get(year=2025)
    put(rules.revised(basis="Un’altra base"), reason="Altro", author="collega@example.org")
    effect = Decimal(5 * 12_000) * Decimal("0.97")
    assert euro(effect) in verify()
    with pytest.raises(Refused, match="Scostamenti dai valori forniti"):
        sealed(year=2025, acknowledged=False)
    auditor = login("auditor")
    assert number(effect, 2) in auditor.get(reverse("closing_review", args=[VAT, 2025])).text

    submission = sealed(year=2025)
    [departure] = sealed_json(submission)["departures"]
    assert [departure[key] for key in ("name", "used", "shipped", "effect")] == ["cg", "15", "10", "58200.00"]
    named_everywhere(submission, effect, "cg", ADMINISTRATOR, "Costi aumentati")
    assert verify().count("\n- ") == verify(bundle_of(tmp_path, 2025)).count("\n- ") == 1
    for page in (reverse("audit", args=[VAT]), reverse("closing", args=[VAT, 2025])):
        assert number(effect, 2) in auditor.get(page).text


def test_a_raised_cmem(tmp_path):
    true_cap = cap()
    value = MarketValue.objects.current(None).get(series="CMEM", first_month=MONTHS[0])
    raised = [bracket(value.schedule().brackets[0].value * Decimal("1.1"))]
    put(value.revised(brackets=raised), reason="Ritocco", author=ADMINISTRATOR)
    named_everywhere(sealed(year=2025), cap() - true_cap, "CMEM", ADMINISTRATOR, "Ritocco")
    (tmp_path / "verify.py").write_bytes(script())
    command = [sys.executable, "-I", "-S", tmp_path / "verify.py", bundle_of(tmp_path, 2025)]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert f"Effetto sul vincolo: {number(cap() - true_cap, 2)} €" in said


def test_a_departure_that_the_sealing_installation_kept_quiet_about(tmp_path, monkeypatch):
    change_cg()
    with monkeypatch.context() as patch:
        held = compute_year(Position.at(VAT), 2025).inputs
        patch.setattr("reporting.exports.departures_json.shipped_reference", lambda: held)
        assert sealed_json(sealed(year=2025))["departures"] == []
        bundle = bundle_of(tmp_path, 2025)
    assert f"Gli scostamenti valgono {euro(58_200)}, ma ne sono dichiarati per {euro(0)}" in verify(bundle)


def test_a_network_excluded_for_three_months():
    put(network(valid_from=date(2025, 2, 1), excluded=True), network(valid_from=date(2025, 5, 1)), reason="Pausa")
    submission = sealed(year=2025)
    content = sealed_json(submission)
    [exclusion] = content["exclusions"]
    assert (exclusion["months"], exclusion["heat_mwh"]) == (["2025-02", "2025-03", "2025-04"], "3000.000")
    assert content["R"] == "900000.00"
    named_everywhere(submission, Decimal(300_000), "R1", "Pausa")


def invoice_the_year(left_out=()):
    """Two customers a month, for 60,000 € and 40,000 €, numbered from 1 to 24."""
    files = []
    for month in MONTHS:
        last_day = add_months(month, 1) - timedelta(days=1)
        for place, thousands in enumerate((60, 40), 2 * month.month - 1):
            line = invoices.charge(
                f"{thousands}000.00", f"{thousands}0000", period=(month, last_day), point=f"TLR-{thousands}"
            )
            files += [] if place in left_out else [invoices.xml(line, number=str(place), day=last_day)]
    invoices.usual_rules()
    invoices.load(*files)


def lower_the_register(*months):
    put(*(volume("600", "60000", MONTHS[month - 1]) for month in months), reason="Come le fatture")


def test_three_invoices_left_out():
    invoice_the_year(left_out=(6, 8, 10))
    lower_the_register(3, 4, 5)
    assert "(n. 6, 8, 10)" in verify()
    assert f"circa {euro(120_000)}" in verify()
    put(
        ControlTotal(
            operator_id=VAT,
            year=2025,
            basis=ControlTotal.Basis.ACCOUNTS,
            amount_eur=Decimal(1_200_000),
            source="Bilancio",
        )
    )
    submission = sealed(year=2025)
    assert "completeness" in submission.acknowledged
    named_everywhere(submission, Decimal(120_000), "6, 8, 10", "Bilancio")

    put(NumberRange(operator_id=VAT, year=2025, series="", first=6, last=10, note="Servizio idrico"))
    rectified = sealed_json(sealed(year=2025, reason="Numeri spiegati"))
    [explained] = (item for item in rectified["completeness"] if item["code"] == "gaps")
    with translation.override("en"):
        assert review(VAT, 2025).changes == []
    assert (explained["state"], "Servizio idrico" in explained["text"]) == ("explained", True)


def test_an_invoice_excluded_with_the_reason_x_and_a_difference_settled_by_a_note(tmp_path):
    invoice_the_year()
    assert {check.code: check.state for check in review(VAT, 2025).checks}["bridge"] == "passed"
    assert "RISERVE" not in verify()
    decide(Invoice.objects.get(number="24"), False, author="addetto@example.org", reason="x")
    rebuild(VAT)
    lower_the_register(12)
    put(volume("1000", "99000", MONTHS[0]), reason="Sconto")
    gaps = {"heat_gap_mwh": Decimal(0), "revenue_gap_eur": Decimal(1000)}
    put(Explanation(operator_id=VAT, network="R1", category="DOM", month=MONTHS[0], note="Abbuono", **gaps))
    with pytest.raises(Refused, match="Esclusioni decise e differenze spiegate"):
        sealed(year=2025, acknowledged=False)

    submission = sealed(year=2025)
    bridge = sealed_json(submission)["bridge"]
    steps = [(step["code"], step["amount"]) for step in bridge["steps"]]
    assert (bridge["invoiced"], bridge["R"]) == ("1200000.00", "1159000.00")
    assert steps == [("decisions", "-40000.00"), ("explained", "-1000.00")]
    named_everywhere(submission, Decimal(-40_000), "«x»", "addetto@example.org", "Abbuono")
    assert euro(-40_000) in verify(bundle_of(tmp_path, 2025))
    assert not any(word in str(sealed_json(submission)) for word in (invoices.CUSTOMER, "TLR-40"))


def test_a_formula_of_the_rule_sets_own():
    true_cap = cap()
    put(RuleFormula.of_rows(2025, "metanizzata", [FormulaRow("CE", "200", "€/MWh")]), author=ADMINISTRATOR)
    named_everywhere(sealed(year=2025), 200 * 12_000 - true_cap, "CE = 200", ADMINISTRATOR)
    assert verify().count("\n- ") == 1


def test_a_sealed_json_edited_and_given_as_the_receipt(tmp_path):
    submission, bundle = sealed(year=2025), bundle_of(tmp_path, 2025)
    genuine, edited = sealed_file(submission, "json"), tmp_path / "comunicazione.json"
    edited.write_text(json.dumps({**json.loads(genuine.read_bytes()), "R": "1.00"}))
    for target in ([], [bundle]):
        assert "byte per byte" in verify(*target, "--receipt", genuine)
        with pytest.raises(Refused, match=f"R: il file dice {euro(1)}, la versione sigillata {euro(1_200_000)}"):
            verify(*target, "--receipt", edited)
