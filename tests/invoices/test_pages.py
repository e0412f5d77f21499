from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from registers.access.models import AccessEvent
from registers.imports.models import ColumnMapping
from registers.invoices.allocation.models import Bucket
from registers.invoices.allocation.rebuilding import rebuild
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.models import LineRule, MonthlyProfile
from tariffs.contracts.models import Term
from tests.support.browser import accessibility_violations, log_in
from tests.support.invoices import CUSTOMER, archive, charge, load, signed, totals, usual_rules, xml
from tests.support.register import OTHER_VAT, VAT, make_user, put, small_operator, volume

CELL = "?network=R1&category=DOM&month=2026-01"


def url(name, *arguments):
    return reverse(name, args=[VAT, *arguments])


@pytest.fixture
def clerk(operator, login):
    usual_rules()
    return login("clerk")


def test_from_a_zip_to_a_reconciled_month_to_the_original_file(page, operator, tmp_path):
    put(volume("2", "200", date(2026, 1, 1)))
    second = signed(xml(charge(point="TLR-2"), number="2/TLR"))
    (tmp_path / "fatture.zip").write_bytes(archive(xml(), ("due.xml.p7m", second), ("rotta.xml", xml()[:200])))
    log_in(page, make_user("clerk").email)

    page.goto(url("imports"))
    page.set_input_files("input[type=file]", tmp_path / "fatture.zip")
    page.click("text=Mostra l’anteprima")
    page.click("text=Conferma e registra")
    page.get_by_role("link", name="non leggibili: 1").wait_for()

    page.click(".invoice-tabs >> text=In attesa")
    page.click("text=Indica la natura")
    page.select_option("[name=kind]", "energy")
    page.get_by_role("button", name="Registra").click()
    page.click("text=Indica rete e categoria")
    page.select_option("[name=network]", "R1")
    page.select_option("[name=category]", "DOM")
    page.get_by_role("button", name="Registra").click()
    page.get_by_text("nulla in attesa").wait_for()

    page.goto(url("reconciliation", 2026))
    assert page.locator("td.differs").all_inner_texts() == ["40,00"]
    assert accessibility_violations(page) == []
    page.click("text=R1 · DOM")
    page.fill("#take-reason", "Mancava una fattura")
    page.click("text=Prendi le cifre fatturate")
    page.locator(".state-good", has_text="riconciliata").wait_for()

    page.click("text=2/TLR")
    page.get_by_text("la firma non è stata verificata").wait_for()
    with page.expect_download() as download:
        page.click("text=Scarica l’originale")
    assert download.value.path().read_bytes() == second


def test_the_readable_view_shows_text_as_text_with_flags_and_differences(clerk):
    note = xml(charge("-5.00", text="<script>Energia termica"), type_="TD04")
    load((f"{CUSTOMER}.xml", note.replace(b"<ImponibileImporto>-5.00", b"<ImponibileImporto>-5.01")))
    invoice = Invoice.objects.get()
    text = clerk.get(url("invoice", invoice.pk)).text
    for expected in (
        "&lt;script&gt;Energia",
        "totale negativo",
        "Differenza dal riepilogo",
        "-0,01",
        "R1 · DOM · gennaio 2026",
    ):
        assert expected in text
    assert clerk.get(url("invoices") + "?signs").context["rows"][0][0] == invoice
    assert "Riservato" not in clerk.get(url("history", Invoice.table(), invoice.pk)).text
    assert "Riservato" not in clerk.get(url("entry", invoice.entry_id)).text
    clerk.get(url("invoice_original", invoice.pk))
    assert AccessEvent.objects.get(kind="download").detail == "TD04_2026_1.xml"


def test_search_finds_a_whole_number_in_any_year_and_a_part_in_one(clerk):
    load(xml(number="10/A"), xml(number="110/A"), xml(number="7/B", day=date(2024, 1, 1)))

    def found(query):
        return [row.number for row, _amounts in clerk.get(url("invoices") + query).context["rows"]]

    assert (found("?number=7/B"), found("?number=0/a"), found("?year=2024")) == (["7/B"], ["110/A", "10/A"], ["7/B"])


def test_lines_are_paged_across_buckets_in_a_fixed_number_of_queries(clerk):
    def visit(query):
        with CaptureQueriesContext(connection) as queries:
            rows = clerk.get(url("invoice_lines", 2026) + query).context["rows"]
        return [row.invoice.number for row in rows], len(queries)

    load(xml(number="0"))
    visit("")
    few = visit("")[1]
    months = [date(2026, 1 + number // 10, 1) for number in range(40)]
    load(*(xml(charge(period=(months[number],) * 2), number=str(number)) for number in range(1, 40)))
    first, second = visit(""), visit("?page=2")
    assert first[0] + second[0] == list(map(str, range(40)))
    assert first[1] == second[1] == few


def test_each_waiting_group_leads_to_its_remedy(clerk):
    load(xml(charge(unit="scatti"), charge(period=None), charge(unit="kW")), xml(number="2", type_="TD27"))
    group = {bucket.reason: f"?group={bucket.pk}" for bucket in Bucket.objects.all()}
    rule = LineRule.objects.get(kind="energy")
    assert url("invoice_line_rule", rule.pk) + group["no_period"] in clerk.get(url("invoice_waiting")).text

    def send(address, **values):
        initial = clerk.get(address).context["form"].initial
        assert clerk.post(address, {"undated": "wait", "spread": "days", **initial, **values}).url == url(
            "invoice_waiting"
        )

    send(url("invoice_unit_rule") + group["unknown_unit"], kwh="2,5")
    send(url("invoice_line_rule") + group["power_unit"], kind="fixed")
    send(url("invoice_line_rule", rule.pk) + group["no_period"], undated="issue_month", reason="Acconti")
    clerk.post(url("invoice_decision", Invoice.objects.get(number="2").pk), {"exclude": "", "reason": "Autoconsumo"})
    rebuild(VAT)
    assert totals() == {"allocated": "360.00", "decision": "120.00"}


def test_a_rule_names_one_charge_for_each_contract_type(clerk):
    put(*(Term(operator_id=VAT, contract_type="a/b", name=name, formula="1", unit="€/kWh") for name in ("T1", "T2")))
    form = {"text": "Calore", "kind": "energy", "undated": "wait", "spread": "days"}
    assert (
        "un solo" in clerk.post(url("invoice_line_rule"), {**form, "charges": ['["a/b", "T1"]', '["a/b", "T2"]']}).text
    )
    clerk.post(url("invoice_line_rule"), {**form, "charges": ['["a/b", "T2"]']})
    assert LineRule.objects.get(text="calore").charges == {"a/b": "T2"}


def test_the_profile_and_a_column_mapping_are_entered_in_forms(clerk):
    clerk.post(url("invoice_profile"), {f"month_{number}": f"{number},5" for number in range(1, 13)})
    assert MonthlyProfile.objects.get().weights[11] == "12.5"

    export = SimpleUploadedFile("e.csv", b"Estrazione\nNr;Data;Voce;Netto\n7;10/02/2026;Calore;1,00\n")
    form = clerk.post(url("invoice_columns"), {"file": export}, follow=True).context["form"]
    assert form["data_fattura"].initial == "Data"
    headings = {"numero_fattura": "Nr", "data_fattura": "Data", "descrizione": "Voce", "importo_eur": "Netto"}
    assert "due volte" in clerk.post(url("invoice_column_mapping"), {"name": "G", **headings, "quantita": "Netto"}).text
    clerk.post(url("invoice_column_mapping"), {"name": "G", **headings})
    assert ColumnMapping.objects.get().headings == headings
    assert "12,5" in clerk.get(url("invoice_rules")).text


def test_a_difference_is_explained_from_its_cell(clerk):
    load(xml())
    seen = clerk.get(url("invoice_lines", 2026) + CELL).context["seen"]
    answer = clerk.post(
        url("explain_difference", 2026) + CELL, {"note": "Rateo", "seen": seen, "from_lines": ""}, follow=True
    )
    assert answer.context["cell"].state == "explained"


def test_a_draw_gets_an_address_that_gives_it_again(operator, login):
    load(*(xml(number=str(number)) for number in range(9)))
    auditor = login("auditor")
    address = auditor.get(url("invoice_sample") + "?seed=a&size=3&year=2026").url
    drawn = auditor.get(address).context["rows"]
    load(*(xml(number=str(number)) for number in range(9, 40)))
    assert auditor.get(address).context["rows"] == drawn
    assert len(drawn) == 3


def test_odd_addresses_never_crash_and_another_operator_s_rows_are_not_found(clerk):
    load(xml())
    job = load(xml(seller=OTHER_VAT), vat=small_operator(OTHER_VAT))
    pages = [
        url(name) for name in ("invoices", "invoice_sample", "invoice_points", "invoice_waiting", "invoice_line_rule")
    ]
    pages += [url(name, 2026) for name in ("reconciliation", "invoice_lines", "invoiced_quantities")]
    names = ("number", "year", "size", "seed", "code", "group", "network", "month", "state", "reason", "page")
    for value in ("\0", "9" * 40):
        assert {clerk.get(address, dict.fromkeys(names, value)).status_code for address in pages} <= {200, 400}
    invoice, bucket = Invoice.objects.get(operator=OTHER_VAT), Bucket.objects.get(operator=OTHER_VAT)
    theirs = {
        "invoice": invoice,
        "invoice_original": invoice,
        "invoice_import": job,
        "invoice_import_file": job,
        "invoice_group": bucket,
    }
    assert {clerk.get(url(name, row.pk)).status_code for name, row in theirs.items()} == {404}
