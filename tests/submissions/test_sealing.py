import csv
import io
import json
from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation
from pypdf import PdfReader

from mtlt_site.retired.receipts import receipts_in
from registers.files.store import path_of
from registers.findings.operations import close_finding, write_finding
from registers.ledger.models import Entry
from registers.masterdata.models import Production
from registers.refusals import Refused
from registers.volumes.models import Volume
from reporting.seals.models import FORMATS, Filing, Submission
from reporting.seals.queries import sealed_file, standing
from reporting.submissions.assumptions import unverified_values
from reporting.submissions.differences import differences
from reporting.submissions.sealing import review
from reporting.verification.register import verify_register
from tariffs.contracts.models import Driver, SafeguardChoice, Term
from tariffs.market.models import MarketConfirmation, MarketValue
from tariffs.results.years import stored_year
from tests.support import invoices
from tests.support.pdf import pdf_text
from tests.support.programs import ROOT
from tests.support.register import VAT, market_value, network, put, volume
from tests.support.submissions import CAP, DECEMBER, complete_2024, correct_revenue, sealed, sealed_json
from tests.support.workbooks import captioned_rows, read_workbook

EXPECTED = json.loads((ROOT / "tests" / "expected" / "2024.json").read_text())


@pytest.fixture
def vat(db):
    return complete_2024()


def files_of(submission):
    return {format: sealed_file(submission, format).read_bytes() for format in FORMATS}


def states(vat):
    return {check.code: check.state for check in review(vat, 2024).checks}


def changes(submission, **options):
    found = differences(submission, stored_year(submission.operator_id, 2024), **options)
    return {(change.code, change.network, change.month): (change.sealed, change.now) for change in found}


def test_the_four_files_hold_all_of_article_11_2_and_the_receipt(example):
    heads = [Entry.objects.filter(chain=chain).latest("number") for chain in (example, "shared")]
    with translation.override("en"):
        files = files_of(sealed(example))
    content, receipt = json.loads(files["json"]), [f"{head.chain}:{head.number}:{head.hash}" for head in heads]

    assert (content["R"], content["VR"], content["VS"]) == (EXPECTED["R"], EXPECTED["VR"], None)
    assert [row["gamma"] for row in content["networks"]] == [row["gamma"] for row in EXPECTED["networks"]]
    assert Decimal(content["heat_mwh"]) == sum(Decimal(cell["Q"]) for cell in EXPECTED["cells"])
    assert (content["receipt"], content["deadline"]) == (receipt, "2025-06-30")

    rows = list(csv.DictReader(files["csv"].decode().splitlines()))
    for level in ("esercente", "rete", "mese"):
        assert sum(Decimal(r["vincolo_ricavi_eur"]) for r in rows if r["livello"] == level) == Decimal(EXPECTED["VR"])
    assert rows[0]["ricevuta"].split() == receipt

    book = read_workbook(files["xlsx"])
    letters = {row["Lettera"].value: row["Valore"].value for row in captioned_rows(book["Comunicazione"])}
    assert [letters[letter] for letter in "abd"] == [float(content[key]) for key in ("R", "VR", "heat_mwh")]

    text = pdf_text(files["pdf"])
    assert receipts_in(text) == receipt
    assert all(row["gamma"].replace(".", ",") in text for row in EXPECTED["networks"])
    assert PdfReader(io.BytesIO(files["pdf"])).attachments["dati.json"] == [files["json"]]
    assert verify_register(receipts=receipt).faults == []


def test_under_the_safeguard_vs_is_filed_in_place_of_vr(example):
    put(SafeguardChoice(operator_id=example, year=2024, chosen=True))
    [duties] = (check for check in review(example, 2024).checks if check.code == "safeguard")
    assert "art. 11.1 non è pubblicato" in duties.items[0].text
    submission = sealed(example)
    content, text = sealed_json(submission), pdf_text(files_of(submission)["pdf"])
    assert (content["regime"], content["VS"], content["VR"]) == ("safeguard", EXPECTED["VS"], None)
    assert "Vincolo di salvaguardia VS" in text
    assert "Vincolo ai ricavi VR" not in text


def test_an_incomplete_year_and_a_missing_gamma_are_refused_together(vat, settings):
    put(network("R2", valid_from=DECEMBER), Production.objects.current(vat).get().withdrawal(), reason="prova")
    with pytest.raises(Refused, match=r"(?s)calore e ricavi della rete R2.*produzione 2023 della rete R1"):
        sealed(vat)
    assert not Submission.objects.exists()
    assert not settings.DOCUMENTS_DIR.exists()


def test_the_count_of_second_hand_values_says_why_their_list_is_shorter(operator):
    months = [date(2026, month, 1) for month in (9, 10)]
    put(*(market_value("CMEM", "15", "€/GJ", month, second_hand=True) for month in months), reason="Prova")
    put(*(volume(month=month) for month in months))
    found = review(operator, 2026)
    [check] = (check for check in found.checks if check.code == "values")
    values = len(unverified_values(found.year))
    assert f"vincolo: {values}." in check.text
    assert f"li riunisce in {len(check.items)} voci" in check.text
    assert len(check.items) < values


def test_second_hand_values_are_verified_or_acknowledged(vat):
    assert states(vat)["values"] == "acknowledge"
    with pytest.raises(Refused, match="Valori di mercato verificati"):
        sealed(vat, acknowledged=False)
    submission = sealed(vat)
    assert submission.acknowledged == ["values", "invoices"]
    assert [line.split(",")[0] for line in sealed_json(submission)["unverified_values"]] == ["IVA_CALORE", "IVA_GAS"]
    put(*(MarketConfirmation(value=value) for value in MarketValue.objects.filter(series__startswith="IVA")))
    assert states(vat)["values"] == "passed"
    assert changes(submission) == {}


@pytest.mark.parametrize(("formula", "state"), [("100", "passed"), ("IVA_GAS", "acknowledge"), ("CE", "acknowledge")])
def test_under_the_safeguard_only_the_values_that_the_contracts_read_need_verifying(vat, formula, state):
    charge = {"operator_id": vat, "contract_type": "T"}
    put(
        SafeguardChoice(operator_id=vat, year=2024, chosen=True),
        Term(**charge, name="P", formula=formula, unit="€/MWh"),
        Driver(**charge, charge="P", network="R1", category="DOM", month=DECEMBER, quantity=Decimal(100)),
    )
    assert (states(vat)["complete"], states(vat)["values"]) == ("passed", state)


def test_an_open_finding_on_the_year_is_acknowledged_and_stays_private(vat):
    finding = {"author": "auditor@example.org", "title": "Ricavi dubbi", "text": "Prova"}
    write_finding(vat, **finding, year=2025)
    assert states(vat)["findings"] == "passed"
    opened = write_finding(vat, **finding, year=2024)
    submission = sealed(vat)
    assert "findings" in submission.acknowledged
    assert b"dubbi" not in files_of(submission)["json"]
    close_finding(opened, author=finding["author"])
    assert states(vat)["findings"] == "passed"


def test_what_changed_since_the_review_is_not_sealed_unseen(vat):
    seen = review(vat, 2024).digest
    put(market_value("CMEM", "15", "€/GJ", date(2026, 11, 1)))
    assert review(vat, 2024).digest == seen
    correct_revenue("12500")
    with pytest.raises(Refused, match="cambiato mentre lo controllavi"):
        sealed(vat, reviewed=seen)


def test_a_request_sent_twice_seals_once(vat):
    seen = review(vat, 2024).digest
    assert sealed(vat, reviewed=seen).pk == sealed(vat, reviewed=seen).pk
    with pytest.raises(Refused, match="nulla da rettificare"):
        sealed(vat, reason="Di nuovo")
    assert Submission.objects.count() == 1


def test_a_correction_leaves_the_sealed_version_alone_and_leads_to_a_rectification(vat):
    original = sealed(vat)
    before = files_of(original)
    correct_revenue("14000")
    assert changes(original)["revenue_eur", "", ""] == (12000, 14000)
    assert changes(original, by_month=True)["R", "R1", "2024-12"] == (12000, 14000)
    for unusable in ("", "a\0b", "x" * 2001):
        with pytest.raises(Refused, match="motivo"):
            sealed(vat, reason=unusable)

    rectification = sealed(vat, reason="Conguaglio di dicembre")
    content = sealed_json(rectification)
    assert (content["rectification"], content["replaces"]) == (1, original.json_sha256)
    assert Decimal(content["excess"]) == 14000 - CAP
    assert "Motivo: Conguaglio di dicembre" in pdf_text(files_of(rectification)["pdf"])
    assert changes(rectification) == {}
    assert files_of(original) == before


def test_a_later_market_value_shows_as_a_difference(vat):
    submission = sealed(vat)
    put(market_value("IVA_GAS", "10", "%", DECEMBER), reason="Aliquota corretta")
    assert changes(submission)["cap_eur", "", ""] == (CAP, Decimal("12610.00"))


def test_invoices_are_checked_filed_and_show_as_a_difference_when_they_come_later(vat):
    period = (DECEMBER, date(2024, 12, 31))
    invoices.usual_rules()
    invoices.load(invoices.xml(invoices.charge("12000.00", "100000", period=period)))
    assert states(vat)["invoices"] == "passed"
    submission = sealed(vat)
    content = sealed_json(submission)
    assert (content["invoiced_heat_mwh"], content["invoiced_R"]) == ("100.000", "12000.00")
    assert invoices.CUSTOMER not in str(content)

    invoices.load(invoices.xml(invoices.charge("120.00", "1000", period=period), number="2"))
    assert changes(submission)["invoiced_heat_mwh", "", ""] == (100, 101)
    assert states(vat)["invoices"] == "acknowledge"
    put(invoices.line_rule("conguaglio"))  # its re-allocation has not run yet
    with pytest.raises(Refused, match="in elaborazione"):
        sealed(vat, reason="Fattura tardiva")


def test_revenue_moved_between_months_is_a_difference_though_no_total_moves(example):
    submission = sealed(example)
    first, second = Volume.objects.current(example).filter(network="R01", category="DOM").order_by("month")[:2]
    put(
        first.revised(revenue_eur=first.revenue_eur + 1), second.revised(revenue_eur=second.revenue_eur - 1), reason="x"
    )
    assert list(changes(submission)) == [("months_sha256", "", "")]
    assert list(changes(submission, by_month=True)) == [("R", "R01", "2024-01"), ("R", "R01", "2024-02")]


def test_a_later_year_changes_nothing_in_a_sealed_one(vat):
    submission = sealed(vat)
    put(volume(month=date(2025, 1, 1)))
    assert changes(submission) == {}


def test_no_ordinary_write_changes_or_forges_a_submission(vat):
    submission = sealed(vat)
    for attempt in (submission.revised(revenue_eur=Decimal(1)), submission.withdrawal(), submission.revised(number=1)):
        with pytest.raises(Refused, match="omunicazione"):
            put(attempt, reason="prova")


def test_an_altered_file_is_not_handed_over(vat):
    submission = sealed(vat)
    path_of(submission.csv_sha256).write_bytes(b"altro")
    with pytest.raises(Refused, match="alterato"):
        sealed_file(submission, "csv")
    path_of(submission.json_sha256).unlink()
    correct_revenue("12500")
    assert ("revenue_eur", "", "") in changes(submission, by_month=True)


def filing(filed_on, number=0):
    return Filing(operator_id=VAT, year=2024, number=number, filed_on=filed_on, protocol="P-1")


def test_the_deadline_is_30_june_and_the_first_filing_meets_it(vat):
    last_day, too_late = date(2025, 6, 30), date(2025, 7, 1)
    assert [standing(vat, 2024, day).state for day in (last_day, too_late)] == ["awaited", "overdue"]
    sealed(vat)
    assert [standing(vat, 2024, day).state for day in (last_day, too_late)] == ["sealed", "overdue"]
    put(filing(too_late))
    assert standing(vat, 2024, too_late).state == "filed_late"
    put(filing(last_day), reason="Data sbagliata")
    correct_revenue("12500")
    sealed(vat, reason="Conguaglio")
    put(filing(too_late, number=1))
    assert standing(vat, 2024, too_late).state == "filed"


@pytest.mark.parametrize(
    ("day", "cause"),
    [(date(2024, 12, 31), "dopo la fine"), (date(9999, 1, 1), "futuro"), (date(2025, 6, 1), "non è stata sigillata")],
)
def test_an_impossible_filing_is_refused(vat, day, cause):
    with pytest.raises(Refused, match=cause):
        put(filing(day))
