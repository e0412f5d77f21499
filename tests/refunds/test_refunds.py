"""Shares, the recorded plan, and the credit notes that settle it."""

import io
import zipfile
from datetime import date
from decimal import Decimal as D
from fractions import Fraction

import pytest
from django.core.management import call_command
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from registers.ledger.position import Position
from registers.pages.parameters import link
from registers.refusals import Refused
from reporting.refunds.matching import progress_of
from reporting.refunds.operations import plan_of, record_plan
from reporting.refunds.sharing import Choice, in_proportion, propose
from reporting.verification.bundle import write_bundle
from reporting.verification.checker.bundles import check_bundle
from tariffs.results.years import stored_year
from tariffs.rules.models import DeclaredPrice
from tests.support import invoices
from tests.support.api import OWN, done, program
from tests.support.imports import imported, text_file
from tests.support.pages import said
from tests.support.points import consumption, point_rule
from tests.support.register import VAT, network, production, put, volume
from tests.support.submissions import DECEMBER, complete_2024, correct_revenue

AUTHOR, HUNDRED = "prova@example.org", Choice(D(100))


def took(code, heat, **more):
    return consumption(code, heat, year=2024, first=12, **more)


@pytest.fixture
def over(db):
    """100 MWh for 15,000 €, over the cap, to three points."""
    complete_2024(revenue="15000")
    points = (took("TLR-A", 50_000, revenue_eur=5000), took("TLR-B", 25_000, revenue_eur=5000))
    put(point_rule("TLR-*"), *points, took("TLR-C", 25_000, revenue_eur=5000))


def proposal(choice=HUNDRED):
    return propose(stored_year(VAT, 2024), choice)


def shares(choice=HUNDRED):
    return {share.point: str(share.refund_eur) for share in proposal(choice).shares}


@given(st.integers(1, 10**11), st.lists(st.decimals("0.001", "1e9", places=3), min_size=1, max_size=30))
def test_shares_add_up_and_each_is_within_a_cent(cents, weights):
    amount = D(cents).scaleb(-2)
    parts = in_proportion(amount, weights)
    assert sum(parts) == amount
    for part, weight in zip(parts, weights, strict=True):
        assert part == round(part, 2)
        assert abs(Fraction(part) - Fraction(amount) * Fraction(weight) / Fraction(sum(weights))) < Fraction(1, 100)


def test_by_heat_or_by_revenue_and_by_default_the_excess(over):
    assert shares() == {"TLR-A": "50.00", "TLR-B": "25.00", "TLR-C": "25.00"}
    assert shares(Choice(D(100), "revenue")) == {"TLR-A": "33.34", "TLR-B": "33.33", "TLR-C": "33.33"}
    whole = proposal(Choice())
    assert sum(share.refund_eur for share in whole.shares) == stored_year(VAT, 2024).summary.excess_eur > 0
    assert whole.warnings == []


def test_the_command_prints_the_shares_and_stores_nothing(over, capsysbinary):
    head = Position.at(VAT)
    call_command("refunds", "--operator", VAT, "--year", "2024", "--amount", "1.000,10")
    assert capsysbinary.readouterr().out.decode().splitlines() == [
        "utenza,rete,categoria,calore_kwh,rimborso_eur",
        "TLR-A,R1,DOM,50000,500.05",
        "TLR-B,R1,DOM,25000,250.03",
        "TLR-C,R1,DOM,25000,250.02",
    ]
    assert Position.at(VAT) == head
    for amount in ("0", "-5", "1,005", "1.000", "nan", "1e40"):
        with pytest.raises(Refused, match="--amount"):
            call_command("refunds", "--operator", VAT, "--year", "2024", f"--amount={amount}")


def test_without_an_established_excess_an_amount_is_needed(over):
    with pytest.raises(Refused, match="2025 non è completo"):
        propose(stored_year(VAT, 2025), Choice())
    correct_revenue("9000")
    with pytest.raises(Refused, match=r"entro il vincolo.*indica l’importo"):
        proposal(Choice())
    assert len(shares()) == 3


def test_points_that_wait_or_come_to_nothing_get_nothing_and_it_is_said(over):
    put(took("TLR-C", -500), took("ALTRA", 25_000), reason="Prova")
    found = proposal()
    assert shares() == {"TLR-A": "66.67", "TLR-B": "33.33"}
    assert "solo una parte del calore dell’anno (R1, 74,5 MWh su 100,0)" in found.warnings[0]
    assert "senza rete e categoria" in found.warnings[1]
    assert "nullo o negativo" in found.notes[0]
    put(took("TLR-D", 1))
    with pytest.raises(Refused, match="senza i ricavi"):
        proposal(Choice(D(100), "revenue"))


def test_only_networks_over_their_own_cap_and_never_an_excluded_one(over):
    price = DeclaredPrice.objects.get().revised(network="R2")
    put(network("R2", valid_from=DECEMBER), network("R3", valid_from=DECEMBER, excluded=True), production("R2", 2023))
    put(price, volume("100", "5000", DECEMBER, "R2"), point_rule("DUE", "R2"), point_rule("TRE", "R3"))
    put(took("DUE", 100_000), took("TRE", 100_000))
    assert shares() == {"DUE": "50.00", "TLR-A": "25.00", "TLR-B": "12.50", "TLR-C": "12.50"}
    assert shares(Choice(D(100), only_over=True)) == {"TLR-A": "50.00", "TLR-B": "25.00", "TLR-C": "25.00"}


def test_without_consumption_the_allocated_invoices_stand_in(db):
    complete_2024(revenue="15000")
    with pytest.raises(Refused, match="Importa la tabella «consumi» o le fatture"):
        proposal()
    invoices.usual_rules()
    period, heats = (DECEMBER, DECEMBER.replace(day=31)), {"TLR-A": "80000", "TLR-B": "20000"}
    lines = [invoices.charge("7500.00", heat, period=period, point=code) for code, heat in heats.items()]
    invoices.load(invoices.xml(*lines, day=period[1]))
    assert shares() == {"TLR-A": "80.00", "TLR-B": "20.00"}
    assert shares(Choice(D(100), "revenue")) == {"TLR-A": "50.00", "TLR-B": "50.00"}


def note(number, point, amount, text="Rimborso eccedenza 2024", type_="TD04"):
    line = invoices.charge(amount, None, text, "", period=None, point=point)
    return invoices.xml(line, number=number, day=date(2025, 9, 1), type_=type_)


def test_credit_notes_are_matched_against_the_plan(over):
    invoices.load(note("10", "TLR-B", "25.00", "Prima del piano"))
    record_plan(VAT, 2024, HUNDRED, author=AUTHOR)
    put(took("TLR-A", 1), reason="Le quote restano")
    rejected = (f"IT{VAT}_NO.xml", note("5", "TLR-B", "25.00"))
    invoices.load(
        note("1", "TLR-A", "20.00"),
        note("1", "TLR-A", "20.00"),
        note("2", "TLR-A", "-10.00", type_="TD01"),
        note("3", "TLR-B", "7.00", "Rettifica della lettura"),
        note("4", "TLR-C", "25.00", "Accredito"),
        rejected,
        invoices.rejection(rejected[0]),
        note("6", "TLR-B", "25.00", "Rimborso eccedenza 2023"),
        note("7", "TLR-Z", "3.00"),
        note("8", "TLR-C", "5.00"),
    )
    progress = progress_of(plan_of(VAT, 2024))
    assert [(own.issued_eur, own.due_eur) for own in progress.accounts] == [(30, 20), (0, 25), (30, 0)]
    assert (progress.issued_eur, progress.due_eur, progress.surplus_eur) == (60, 45, 5)
    assert sorted((credit.point, credit.amount_eur) for credit in progress.unmatched) == [("", 3), ("TLR-B", 7)]
    assert (invoices.allocated(), invoices.totals()["other"]) == ({}, "-63.00")


def test_a_billing_table_s_credit_notes_count_once_however_it_signs_them(over):
    record_plan(VAT, 2024, HUNDRED, author=AUTHOR)
    rows = [
        "numero;data;tipo;utenza;descrizione;mese;importo",
        "1;01/09/2025;NC;TLR-A;Rimborso eccedenza 2024;2024-12;20,00",
        "2;01/09/2025;NC;tlr-a;Rimborso eccedenza 2024;;-10,00",
        "3;01/09/2025;;TLR-B;Accredito;;-25,00",
        "4;01/09/2025;NC;TLR-C;Rettifica della lettura;;7,00",
    ]
    imported(text_file("\n".join([*rows, ""])))
    invoices.load(note("0001", "TLR-A", "20.00"))
    progress = progress_of(plan_of(VAT, 2024))
    assert [(own.issued_eur, own.due_eur) for own in progress.accounts] == [(30, 20), (25, 0), (0, 25)]
    assert [(credit.point, credit.amount_eur) for credit in progress.unmatched] == [("TLR-C", 7)]
    assert invoices.allocated() == {}


def test_the_plan_keeps_customers_codes_out_of_the_bundle(over, tmp_path):
    record_plan(VAT, 2024, HUNDRED, author=AUTHOR)
    with (path := tmp_path / "fascicolo.zip").open("w+b") as stream:
        write_bundle(Position.at(VAT), 2024, stream)
    with zipfile.ZipFile(path) as bundle:
        assert any("refundplan" in name for name in bundle.namelist())
        assert not any(b"TLR-A" in bundle.read(name) for name in bundle.namelist())
    assert check_bundle(path, [])[0] == []


def test_the_pages_go_from_the_excess_to_a_plan_and_its_files(over, login):
    clerk, url = login("clerk"), link("refund_shares", VAT, 2024, amount_eur="100")
    assert "scelta dell’esercente" in said(clerk.get(link("refunds", VAT, 2024)))
    digest = clerk.get(url).context["proposal"].digest
    assert "Le quote sono cambiate" in said(clerk.post(url, {"seen": "other"}))
    assert "Da emettere 100,00 €" in said(clerk.post(url, {"seen": digest}, follow=True))
    assert "indica il motivo" in said(clerk.post(link("refund_shares", VAT, 2024, amount_eur="200")))
    sheet = load_workbook(io.BytesIO(clerk.get(link("refund_plan_file", VAT, 2024, "xlsx")).getvalue())).active
    assert list(sheet.values)[1] == ("TLR-A", "R1", "DOM", 50000, 50, "Rimborso eccedenza 2024", 0, 50)
    other = clerk.get(link("refund_shares_file", VAT, 2024, "csv", amount_eur="200"))
    assert b"TLR-A,R1,DOM,50000,100.00" in other.getvalue()
    assert "indica il motivo" in said(clerk.post(link("refunds", VAT, 2024)))
    clerk.post(link("refunds", VAT, 2024), {"reason": "Prova"})
    assert plan_of(VAT, 2024) is None


def test_the_api_proposes_records_and_follows(over):
    caller, year = program("clerk"), f"{OWN}/years/2024"
    proposed = done(caller.get(f"{year}/refunds", amount_eur="100", by="revenue"))
    assert done(caller.get(f"{year}/refund-plan"))["plan"] is None
    done(caller.post(f"{year}/refund-plan", {"amount_eur": "100", "by": "revenue", "digest": proposed["digest"]}))
    assert done(caller.get(f"{year}/refund-plan"))["progress"]["due_eur"] == "100.00"
    assert [row["due_eur"] for row in caller.rows(f"{year}/refund-plan/accounts")] == ["33.34", "33.33", "33.33"]
