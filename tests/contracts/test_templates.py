"""Each ready template against the figures that its price sheet prints."""

import re
from datetime import date
from decimal import Decimal

import pytest

from registers.ledger.position import Position
from registers.refusals import Refused
from reporting.safeguard.price_report import price_reports
from tariffs.contracts.catalogue import TEMPLATES
from tariffs.contracts.models import IndexValue, Term
from tariffs.contracts.monthly import Place, monthly_table
from tariffs.contracts.ready import template_facts
from tariffs.method.arithmetic import round_half_up
from tariffs.method.safeguard import charge_eur
from tests.support.contracts import JANUARY_2024, from_template, index, pricing, stored_prices
from tests.support.register import OCTOBER, VAT, put

D = Decimal
PUBLIC, PRIVATE = TEMPLATES["bea-2024-pubbliche"], TEMPLATES["bea-2024-private"]
PUBLIC_QVAR = "0.11998 0.11998 0.11518 0.11518 0.12720 0.11158 0.11158 0.11038 0.11998 0.11038"


def bea_2024(template, column):
    """How the printed gas tariff splits does not matter before the cap."""
    prices = pricing(*template_facts(template, VAT, "BEA", [column], printed_quotation=D("0.3")))
    printed = {name: D(price) for name, price in template.columns[column].printed.items()}
    return {name: prices.evaluate(name, date(2024, 3, 1)).value for name in ("Qvar", "Tc", "Tv")}, printed


@pytest.mark.parametrize(("column", "variable"), list(zip(PUBLIC.columns, PUBLIC_QVAR.split(), strict=True)))
def test_bea_2024_public_users(column, variable):
    found, printed = bea_2024(PUBLIC, column)
    assert round_half_up(found["Qvar"], 5) == D(variable)
    assert abs(found["Tc"] - printed["Tc"]) <= D("0.00001")
    assert (abs(found["Tv"] - printed["Tv"]) <= D("0.00007")) == (column != "NM-ab")


@pytest.mark.parametrize("column", PRIVATE.columns)
def test_bea_2024_private_users(column):
    found, printed = bea_2024(PRIVATE, column)
    assert round_half_up(found["Qvar"], 5) == D("0.12002")
    assert abs(found["Tc"] - printed["Tc"]) <= D("0.00001")
    assert abs(found["Tv"] - printed["Tv"]) <= D("0.00007")


def test_the_report_flags_column_nm_ab_and_no_other(operator):
    from_template(PUBLIC.code, printed_quotation=D("0.333736"))
    from_template(PRIVATE.code, printed_quotation=D("31.19"))
    reports = price_reports(Position.at(operator), 2024)
    assert [len(report.comparisons) for report in reports.values()] == [6] * 24
    assert [name for name, report in reports.items() if report.flagged] == ["Pubbliche NM-ab"]
    flagged = reports["Pubbliche NM-ab"].flagged
    assert [(round_half_up(month.formula, 5), month.charged) for month in flagged] == [(D("0.14016"), D("0.13923"))] * 3


def test_the_columns_hold_the_prices_of_the_published_sheet(shared):
    lines = (shared / "sources" / "bea-2024.txt").read_text("utf-8").splitlines()

    def printed(label):
        rows = (line.split("|")[3:-1] for line in lines if re.match(rf"\|\s*{label}\s*\|", line))
        return [cell.strip().replace(",", ".") for row in rows for cell in row]

    columns = [*PUBLIC.columns.items(), *PRIVATE.columns.items()]
    assert [code for code, _column in columns] == printed(r"comp\. ?tariffa")
    assert [column.printed["Tc"] for _code, column in columns] == printed("Tc")
    assert [column.printed["Tv"] for _code, column in columns] == printed(r"\$T_v\^\{\w+\}\$")


@pytest.mark.parametrize(
    ("column", "category", "cost", "vat"),
    [("domestici", "DOM", "135.484234", "0.10"), ("non domestici", "TER", "123.902475", "0.22")],
)
def test_bea_2025_follows_the_registers_avoided_cost(operator, column, category, cost, vat):
    from_template("bea-2025")
    table = monthly_table(stored_prices(), f"Costo evitato {column}", Place("R1", category), [OCTOBER])
    assert table.term("Tc").values == (D(cost) / 1000,)
    assert table.term("Tv").values == (D(cost) / 1000 * (1 + D(vat)) - D("0.0105"),)


def pergine(standard, **answers):
    """The starting tariffs and the consumer index are made up: the sheet gives none."""
    answers = {"Ti_fissa": D(7), "Ti_variabile": D("0.07"), "Pmai": D(100), **answers}
    facts = template_facts(TEMPLATES["pergine"], VAT, "Pergine", answers=answers)
    return pricing(*facts, Pmp_gas=D(standard) - 5, Pmp_oneri="5", Pmap="120")


def test_pergine_applies_the_lesser_gas_price():
    prices, month = pergine("26.2944"), date(2022, 11, 1)
    assert prices.evaluate("Pmp", month).value == D("18.1015")
    assert round_half_up(prices.evaluate("K_gas", month).value, 6) == D("1.602344")
    assert round_half_up(prices.evaluate("quota_fissa", month).value / 7, 6) == D("1.722344")
    assert round_half_up(prices.evaluate("quota_variabile", month).value / D("0.07"), 6) == D("1.722344")
    assert pergine("15").evaluate("Pmp", month).value == 15


def test_pergine_after_the_reduction_ends():
    prices = pergine("26.2944", reduction_ends=date(2023, 1, 1))
    assert prices.evaluate("Pmp", date(2022, 12, 1)).value == D("18.1015")
    assert prices.evaluate("Pmp", date(2023, 1, 1)).value == D("26.2944")


def test_pergine_quarter_at_the_printed_prices():
    """Three monthly lines, each rounded to the cent, come to a cent less than the quarter in one."""
    assert charge_eur(D("12.9173"), D(100) * 3, "€/kW/anno") == D("322.93")
    assert charge_eur(D("12.9173"), D(100), "€/kW/anno") == D("107.64")
    assert charge_eur(D("0.1252"), D(50000), "€/kWh") == D("6260.00")


def test_sem_morbegno_chains_both_prices_by_quarter():
    answers = {"start": JANUARY_2024, "P_cog": D("0.14"), "P_bio": D("0.13"), "Pvol": D("0.50"), "Alfa": D("0.10")}
    gas = {JANUARY_2024: "0.50", date(2024, 4, 1): "0.60", date(2024, 7, 1): "0.40"}
    facts = template_facts(TEMPLATES["sem-morbegno"], VAT, "SEM", answers=answers)
    prices = pricing(*facts, P_ING=gas, fisso_annuo={JANUARY_2024: "120"})
    for name in ("P_cog", "P_bio"):
        rises = [prices.evaluate(name, date(2024, month, 1)).value - answers[name] for month in (1, 3, 4, 7)]
        assert rises == [D("0.01303"), D("0.01303"), D("0.02606"), 0]
    assert prices.evaluate("quota_fissa", date(2024, 9, 1)).value == 120


def test_consumer_prices_move_a_price_once_a_year_from_the_month_given():
    answers = {"price": D("0.10"), "base": D(120), "start": date(2025, 1, 1)}
    facts = template_facts(TEMPLATES["prezzi-al-consumo"], VAT, "FOI", answers=answers)
    prices = pricing(*facts, FOI={date(2025, 1, 1): "123"})
    assert [prices.evaluate("prezzo", date(year, 12, 1)).value for year in (2024, 2025)] == [D("0.10"), D("0.1025")]


@pytest.mark.parametrize(
    ("code", "asked"),
    [
        ("pergine", ["Ti_fissa", "Ti_variabile", "Pmai"]),
        ("sem-morbegno", ["start", "P_cog", "P_bio", "Pvol", "Alfa"]),
        ("prezzi-al-consumo", ["price", "base", "start"]),
    ],
)
def test_what_a_sheet_does_not_give_is_asked_for(code, asked):
    with pytest.raises(Refused) as refusal:
        template_facts(TEMPLATES[code], VAT, "Prova")
    assert [problem.field for problem in refusal.value.problems] == asked


def test_a_template_brings_no_index_value_unasked(operator):
    from_template(PUBLIC.code)
    assert not IndexValue.objects.exists()


def test_a_template_replaces_nothing(operator):
    from_template("bea-2025")
    with pytest.raises(Refused, match="Esiste già la tipologia «Costo evitato domestici»"):
        from_template("bea-2025")
    put(index("tm_gas", "9", unit="€/GJ", raw_gas=True))
    with pytest.raises(Refused, match="tm_gas, che nel registro ha un’altra unità"):
        from_template(PUBLIC.code)
    assert set(Term.objects.values_list("name", flat=True)) == {"Tc", "IVA", "Sf", "Tv"}
