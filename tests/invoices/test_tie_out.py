"""The bridge from the invoices to R, their completeness, and the working papers."""

import csv
import io
import zipfile
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from registers.doubts.checks import open_doubts
from registers.findings.operations import write_finding
from registers.invoices.allocation.index import SdiNotice
from registers.invoices.allocation.periods import whole_month
from registers.invoices.issued.models import Invoice
from registers.invoices.reconciliation.bridge import bridge
from registers.invoices.reconciliation.completeness import completeness
from registers.invoices.reconciliation.models import ControlTotal, NumberRange
from registers.invoices.reconciliation.operations import explain
from registers.invoices.reconciliation.series import Issued, series_of
from registers.invoices.storing.decisions import decide
from registers.ledger.position import Position
from reporting.papers.catalogue import PAPERS
from reporting.verification.bundle import write_bundle
from tariffs.contracts.models import Term
from tariffs.results.years import compute_year
from tests.support.api import OWN, done, program
from tests.support.invoices import (
    AUTHOR,
    CUSTOMER,
    POINT,
    charge,
    line_rule,
    load,
    rejection,
    set_rules,
    totals,
    usual_rules,
    xml,
)
from tests.support.register import OTHER_VAT, VAT, network, put, volume


@pytest.fixture
def mapped(operator):
    usual_rules()


def monthly(number, month, amount="100", point=POINT, year=2026):
    period = whole_month(date(year, month, 1))
    return xml(charge(amount, period=period, point=point), number=str(number), day=period[1] + timedelta(10))


def url(name, *arguments):
    return reverse(name, args=[VAT, *arguments])


def test_the_bridge_adds_up_to_r_and_names_each_step_in_euros(mapped):
    set_rules(line_rule("bollo", "stamp_duty"))
    extras = xml(charge("2", text="Bollo"), charge("7", text="Ignota"), number="20")
    load(*(monthly(month, month) for month in (1, 2, 3, 4, 5, 6, 12)), monthly(30, 12, "55", year=2025))
    load(extras, monthly(21, 1, "900"), xml(seller=OTHER_VAT))
    decide(Invoice.objects.get(number="21"), False, author=AUTHOR, reason="x")
    put(*(volume("1", euros, date(2026, month, 1)) for month, euros in ((1, "100"), (2, "90"), (3, "99"), (8, "40"))))
    put(network(valid_from=date(2026, 4, 1), excluded=True), network(valid_from=date(2026, 7, 1)))
    explain(VAT, 2026, "Sconto", author=AUTHOR, network="R1", category="DOM", month=date(2026, 2, 1))

    found = bridge(VAT, 2026)
    assert {step.code: step.amount_eur for step in found.steps} == {
        "to_other_years": -55,
        "from_other_years": 100,
        "not_issued": -120,
        "other_kinds": -2,
        "waiting": -7,
        "decisions": -900,
        "excluded_networks": -300,
        "explained": -10,
        "unexplained": -101,
        "uninvoiced": 40,
    }
    revenue = compute_year(Position.at(VAT), 2026).summary.totals.revenue_eur
    assert found.invoiced_eur + sum(step.amount_eur for step in found.steps) == found.revenue_eur == revenue == 329
    assert [item.text for step in found.to_acknowledge for item in step.items] == [
        f"TD01 21 · 10/02/2026: «x» ({AUTHOR})",
        "R1 · DOM · 2026-02: «Sconto»",
    ]


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        ("1 2 5", {"": [(3, 4)]}),
        ("1/A 3/A 1/B 2/B", {"A": [(2, 2)], "B": []}),
        ("26/0024 26/0026 26/0027", {"": [(25, 25)]}),
        ("1/10 2/10 4/10 1/2 2/2", {"10": [(3, 3)], "2": []}),
        ("2026-01-0001 2026-01-0002 2026-02-0003 2026-02-0005", {"": [(4, 4)]}),
        ("FT2026000001 FT2026000003 2600001 2600004", {"": [(2, 3)], "FT": [(2, 2)]}),
        ("1 -2 3", {"": []}),
        ("1 3 -1 -2", {"": [(2, 2)], "(NC)": []}),
    ],
)
def test_series_are_told_from_the_numbers_themselves(numbers, expected):
    documents = [Issued(number.lstrip("-"), number[0] == "-", Decimal(1), None) for number in numbers.split()]
    found = series_of(documents, 2026)
    assert {name: [skip[:2] for skip in series.skips] for name, series in found.items()} == expected


def test_three_invoices_left_out_are_named_in_euros_three_ways(mapped):
    files = [monthly(2 * month - at, month, point=f"TLR-{at}") for month in (1, 2, 3, 4) for at in (1, 0)]
    load(*files[:2], files[3], files[5], files[6])
    total = {"operator_id": VAT, "year": 2026, "source": "Registro IVA"}
    put(ControlTotal(**total, basis="vat_ledger", amount_eur=Decimal(1800), other_eur=Decimal(1000)))
    findings = completeness(VAT, 2026).findings()
    assert [(found.code, found.amount_eur) for found in findings] == [("control", 300), ("gaps", 200), ("months", 300)]
    assert ("(n. 3, 5)" in findings[1].text, "TLR" in str(completeness(VAT, 2026).as_json())) == (True, False)

    put(NumberRange(operator_id=VAT, year=2026, first=4, last=99, note="Gas"))
    assert [(gap.first, gap.note) for gap in completeness(VAT, 2026).gaps] == [(3, ""), (5, "Gas")]
    load(*files)
    decide(Invoice.objects.get(number="8"), True, author=AUTHOR, reason="Prova")
    put(ControlTotal(**total, basis="accounts", amount_eur=Decimal(800)))
    assert completeness(VAT, 2026).findings() == []


def test_december_s_invoices_are_looked_for_in_the_next_year_s_numbers(mapped):
    load(
        monthly(1, 11),
        monthly(2, 12),
        monthly(5, 12, point="TLR-2"),
        monthly(6, 1, year=2027),
        monthly(9, 2, year=2027),
    )
    assert [(gap.year, gap.first, gap.last) for gap in completeness(VAT, 2026).gaps] == [(2027, 3, 4)]


def test_a_summer_that_every_point_skips_is_ordinary(mapped):
    load(monthly(1, 4), monthly(2, 10))
    assert completeness(VAT, 2026).findings() == []


def test_the_pages_settle_a_line_a_notice_a_gap_and_a_total(mapped, login):
    clerk = login("clerk")
    note = xml(charge("30", None, unit=""), number="3", type_="TD04")
    load(("uno.xml", xml()), note, monthly(4, 1), rejection("IT1_X.xml"))
    assert [doubt.code for doubt in open_doubts(VAT, 2026) if doubt.url == url("invoice_flags", 2026)] == ["twice"]
    assert POINT in clerk.get(url("invoice_flags", 2026)).text
    waiting = clerk.get(url("invoice_waiting")).text
    assert ("Indica la fattura" in waiting, "Dai una regola" in waiting) == (True, True)

    credit, first = Invoice.objects.get(number="3"), Invoice.objects.get(number="1")
    assert "Stabilisci il calore" in clerk.get(url("invoice", credit.pk)).text
    clerk.post(url("invoice_line_decision", credit.pk, 0), {"heat_kwh": "250", "reason": "Lettura", "seen": 0})
    notice = url("invoice_notice", SdiNotice.objects.get().pk)
    assert "È questa" in clerk.get(f"{notice}?number=1").text
    clerk.post(notice, {"invoice": first.pk})
    assert totals() == {"allocated": "70.00", "rejected": "120.00"}

    clerk.post(url("number_range", 2026), {"year": 2026, "first": 2, "last": 2, "note": "Acqua"})
    clerk.post(url("control_total", 2026), {"year": 2026, "basis": "vat_ledger", "amount_eur": "75", "source": "IVA"})
    page = clerk.get(url("invoice_completeness", 2026)).text
    assert all(text in page for text in ("Acqua", "nessun salto da spiegare", "manca nel registro"))
    assert "Dal fatturato a R" in clerk.get(url("reconciliation", 2026)).text


def test_invoices_are_found_by_customer_supply_point_and_amount(mapped, login):
    clerk = login("clerk")
    total = b"<ImportoTotaleDocumento>1357.95</ImportoTotaleDocumento><Causale>"
    other = monthly(2, 1, "1234.50", "TLR-9").replace(CUSTOMER.encode(), "Caffè Rossi".encode())
    load(monthly(1, 1), other.replace(b"<Causale>", total))
    for query in ("customer=rossi caffè", "point=tlr-9", "amount=1.234,50", "amount=1357,95&year="):
        assert [row.number for row, _amounts in clerk.get(f"{url('invoices')}?{query}").context["rows"]] == ["2"]


def test_every_working_paper_downloads_as_xlsx_and_csv(mapped, login):
    auditor = login("auditor")
    load(monthly(1, 1), monthly(2, 3), xml(charge("7", text="=Ignota"), number="3"))
    write_finding(VAT, author=AUTHOR, title="Prova", text="Manca febbraio", year=2026)
    papers = {}
    for paper in PAPERS:
        files = [
            auditor.get(f"{url('working_paper', paper, kind)}?year=2026&seed=a&size=2") for kind in ("csv", "xlsx")
        ]
        papers[paper] = list(csv.DictReader(files[0].getvalue().decode().splitlines()))
        sheet = CalamineWorkbook.from_filelike(io.BytesIO(files[1].getvalue())).get_sheet_by_index(0)
        assert sheet.height > len(papers[paper]) > 0, paper
    assert [(row["numero"], row["cliente"], row["in_attesa_eur"]) for row in papers["invoices"]][:2] == [
        ("2", CUSTOMER, ""),
        ("3", CUSTOMER, "7.00"),
    ]
    assert (len(papers["sample"]), papers["waiting"][0]["descrizione"]) == (2, "'=Ignota")
    assert (papers["missing"][0]["mese"], papers["findings"][0]["testo"]) == ("2026-02", "Manca febbraio")
    assert auditor.get(url("working_paper", "sample", "csv")).status_code == 400


def test_the_bundle_ties_out_offline_with_no_personal_data(mapped):
    load(monthly(1, 1), monthly(2, 12))
    put(Term(operator_id=VAT, contract_type="Casa/1", name="prezzo", formula="100", unit="€/MWh"))
    write_bundle(Position.at(VAT), 2026, stream := io.BytesIO())
    with zipfile.ZipFile(stream) as bundle:
        text = bundle.read("allocations.csv").decode()
        assert bundle.read("art-10-2/001-casa1.pdf").startswith(b"%PDF")
    rows = list(csv.DictReader(text.splitlines()))
    assert [(row["numero"], row["mese"], row["importo_eur"]) for row in rows] == [
        ("1", "2026-01", "100.00"),
        ("2", "2026-12", "100.00"),
    ]
    assert not any(private in text for private in (CUSTOMER, POINT, "Energia"))


def test_a_program_can_do_the_same_through_the_api(mapped):
    clerk, year = program("clerk"), f"{OWN}/years/2026"
    note = xml(charge("30", None, unit=""), number="3", type_="TD04")
    load(("uno.xml", xml()), note, monthly(4, 1), rejection("IT1_X.xml"))
    assert [(row["point"], row["kind"]) for row in clerk.rows(f"{year}/invoice-flags")] == [(POINT, "twice")]
    marks = [row["mark"] for row in clerk.rows(f"{year}/doubts")]
    done(clerk.post(f"{year}/doubts/confirmation", {"marks": marks}))
    assert open_doubts(VAT, 2026) == []

    (credit,), (first,) = (clerk.rows(f"{OWN}/invoices", customer="riservato", amount=eur) for eur in ("30", "120"))
    done(clerk.post(f"{OWN}/invoices/{credit['id']}/line-decision", {"position": 0, "heat_kwh": "250"}))
    (notice,) = clerk.rows(f"{OWN}/unmatched-notices")
    done(clerk.post(f"{OWN}/unmatched-notices/{notice['id']}/match", {"invoice": first["id"]}))
    total = {"year": 2026, "basis": "vat_ledger", "amount_eur": "75", "source": "IVA"}
    done(clerk.post(f"{OWN}/control-totals", {"rows": [total]}))
    steps = done(clerk.get(f"{year}/invoice-bridge"))["steps"]
    assert {step["code"]: step["amount_eur"] for step in steps} == {"not_issued": "-120.00", "unexplained": "-70.00"}
    found = done(clerk.get(f"{year}/invoice-completeness"))
    assert (found["controls"][0]["difference_eur"], found["gaps"][0]["first"]) == ("5.00", 2)
    assert clerk.get(f"{OWN}/working-papers", paper="bridge", year=2026).getvalue().count(b"\n") == 4
