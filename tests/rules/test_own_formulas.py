"""A rule set's own formula: one definition for the value, the derivation and `verify`."""

from datetime import date
from decimal import Decimal

import pytest

from registers.doubts.checks import open_doubts
from registers.ledger.position import Position
from registers.pages.parameters import link
from registers.refusals import Refused
from reporting.forecast.makeup import average_components
from reporting.forecast.movement import explain
from tariffs.method.built_in import built_in_rows
from tariffs.method.rules import GAS_AREA, OTHER_AREA
from tariffs.results.wording import describe_gaps
from tariffs.results.years import compute_year, stored_year
from tariffs.rules.models import DeclaredPrice, RuleFormula, RuleSet
from tariffs.rules.queries import current_rules
from tests.support.imports import imported, refusal, text_file
from tests.support.pages import said, submit
from tests.support.register import OCTOBER, VAT, market_value, network, production, put, volume
from tests.support.rules import every_kind_of_row, own_formula
from tests.support.verifying import bundle_of, verify

SEPTEMBER = date(2026, 9, 1)
HEADER = "anno;area;voce;formula;unita;articolo;fonte\n"
OIL = {"PCI_o": "10", "eta_o": "1", "co": "20", "eo": "300", "D_CO2_o": "0,1", "ao_max": "8"}


@pytest.fixture
def mountain(operator):
    put(network("R2", area=OTHER_AREA), production("R2"), volume(network="R2"))
    put(market_value("GASOLIO", "1100", "€/1000 l"))


def cells(year=2026):
    return compute_year(Position.at(VAT), year).cells


def test_the_built_in_formulas_written_out_change_no_figure(example):
    before = {year: [cell.cost.eur_mwh for cell in cells(year)] for year in (2024, 2026)}
    written = [(2024, GAS_AREA), (2024, OTHER_AREA), (2026, GAS_AREA)]
    put(*(RuleFormula.of_rows(year, area, built_in_rows(current_rules(year)[year], area)) for year, area in written))
    assert all(cell.cost.own for cell in cells(2024))
    assert {year: [cell.cost.eur_mwh for cell in cells(year)] for year in before} == before


def test_the_table_gives_the_value_and_the_derivation_and_replaces_the_rows_whole(mountain):
    rows = "2026;non metanizzata;resa;85%;;6.1;Delibera di prova\n"
    rows += '2026;non metanizzata;CE;"max(GASOLIO/10/resa; 1)*cpm";€/MWh;;\n'
    imported(text_file(HEADER + rows, "regole.csv"))
    [cell] = cells()
    assert cell.cost.eur_mwh == Decimal("125.529412")  # 110 / 0.85 × 0.97
    steps = {step.symbol: step for step in cell.cost.steps()}
    assert list(steps) == ["GASOLIO", "cpm", "resa", "CE"]
    assert (steps["resa"].value, steps["resa"].source) == (Decimal("0.85"), "Delibera di prova")
    assert stored_year(VAT, 2026).summary.totals.cap_eur == Decimal("12552.94")

    imported(text_file(HEADER + rows, "regole.csv"))
    assert RuleFormula.objects.count() == 1
    other = text_file(HEADER + "2026;non metanizzata;CE;100;€/MWh;;\n", "regole.csv")
    assert "indica il motivo" in refusal(other)[0]
    imported(other, reason="prova")
    assert [step.symbol for step in cells()[0].cost.steps()] == ["CE"]
    put(RuleFormula.objects.current(None).get().withdrawal(), reason="prova")
    assert {gap.kind for gap in cells()[0].cost.gaps} == {"constant"}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["a;1;"], "Manca la voce CE"),
        (["CE;1;€/kWh"], "CE va espresso in €/MWh"),
        (["CE;gasolio;"], "Intendevi «GASOLIO»?"),
        (["CE;2*FOI;"], "«FOI» non è una voce"),
        (["CE;prec(GASOLIO);"], "«prec» non esiste qui"),
        (["CE;a;", "a;CE;"], "si richiamano a vicenda"),
        (["CE;1;", "CE;2;"], "compare due volte"),
        (["CE;1.200*0,1;"], "scrivi 1200 oppure 1,2"),
    ],
)
def test_a_wrong_formula_is_refused_at_its_row(db, rows, message):
    text = HEADER + "".join(f"2026;non metanizzata;{row};;\n" for row in rows)
    [problem] = refusal(text_file(text, "regole.csv"))
    assert message in problem
    assert "riga" in problem


def test_a_number_that_may_mean_thousands_is_imported_with_a_doubt(operator):
    imported(text_file(HEADER + "2026;non metanizzata;CE;100 * 1.035;;;\n", "regole.csv"))
    [doubt] = open_doubts(VAT, 2026)
    assert "scrivi 1035 oppure 1,035" in doubt.text


def test_rows_that_are_no_list_of_texts_are_refused(db):
    with pytest.raises(Refused, match="come testo"):
        put(RuleFormula(year=2026, area=OTHER_AREA, rows=[{"name": "CE", "formula": 1}]))


@pytest.mark.parametrize(
    ("formulas", "lacks"),
    [
        ({"CE": "PELLET + co"}, ["PELLET", "costante co"]),
        ({"resa": "1 / (cpm - 0,97)", "CE": "resa + PELLET"}, ["la voce resa divide per zero"]),
    ],
)
def test_what_stops_it_is_named(mountain, formulas, lacks):
    put(own_formula(**formulas))
    [cell] = cells()
    assert cell.cap_eur is None
    assert all(part in missing.text for part, missing in zip(lacks, describe_gaps(cell.cost.gaps), strict=True))


def test_verify_and_the_pages_follow_it(mountain, login, tmp_path):
    declared = DeclaredPrice(operator_id=VAT, network="R2", month=SEPTEMBER, kind="oil", value=Decimal(996), source="x")
    put(*every_kind_of_row(), declared, volume(), volume(category="TER"), volume(network="R2", month=SEPTEMBER))
    september, *_gas, october = cells()
    assert (september.cost.eur_mwh, october.cost.eur_mwh) == (128, Decimal("140.53"))
    assert all(cell.cap_eur for cell in cells())
    verify()
    verify(bundle_of(tmp_path, 2026))
    assert explain([(september, october)]).parts["gas"] == 1253
    assert sum(average_components([october]).values()) == Decimal("140.53")
    clerk = login("clerk")
    assert "max(GASOLIO; 900)" in said(clerk.get(link("cell", VAT, 2026, network="R2", category="DOM", month=OCTOBER)))
    assert "vale la formula inserita nelle regole" in said(clerk.get(link("method", VAT, 2026)))
    assert "formula propria" in said(clerk.get(link("rule_set", 2026)))
    assert all(clerk.get(link(page, VAT, 2026)).status_code == 200 for page in ("home", "forecast"))


def test_the_next_year_keeps_it_while_provisional_and_once_added(mountain, login):
    put(own_formula(CE="100"), volume(network="R2", month=date(2027, 1, 1)))
    assert stored_year(VAT, 2027).summary.totals.cap_eur == 10000
    submit(login("administrator"), link("new_rule_set"), basis="Delibera di prova")
    assert cells(2027)[0].cap_eur == 10000


def test_the_editor_asks_before_it_records_an_implausible_cost(mountain, login):
    admin, url = login("administrator"), link("rule_formula", 2026)
    typed = {
        "form-TOTAL_FORMS": "1",
        "form-INITIAL_FORMS": "0",
        "form-0-name": "CE",
        "form-0-formula": "GASOLIO / 9 * (1 + IVA_GASOLIO)",
    }
    assert "fuori dall’intervallo abituale" in said(submit(admin, url, **typed))
    assert not RuleFormula.objects.exists()
    assert "scrivi 1035 oppure 1,035" in said(submit(admin, url, **typed | {"form-0-formula": "100 * 1.035"}))
    assert submit(admin, url, **typed, checked="on").status_code == 302
    assert "(1 + IVA_GASOLIO)" in admin.get(link("rule_formula", 2027, copy=1)).text
    assert not open_doubts(VAT, 2026)
    assert submit(admin, url, **typed, withdraw="", reason="prova").status_code == 302
    assert not RuleFormula.objects.current(None).exists()
    imported(text_file(HEADER + "2026;non metanizzata;CE;GASOLIO;;;\n", "regole.csv"))
    assert "CE risulta" in open_doubts(VAT, 2026)[0].text


def test_the_short_form_of_heating_oil_prices_its_year_and_the_next(mountain, login):
    admin, url = login("administrator"), link("oil_rules", 2025)
    page = admin.get(url)
    assert "597/2024/R/tlr" in said(page)
    assert len(page.context["form"].visible_fields()) <= 14
    assert "in un’altra unità" in said(submit(admin, url, **OIL | {"eta_o": "85"}))
    assert submit(admin, url, **OIL, later="on").status_code == 302
    assert cells()[0].cap_eur == Decimal("14550.00")  # (110 × 1.22 / 1.10 + 20 + 8) × 0.97 × 100
    assert [current_rules(year)[year].constants["co"].status for year in (2025, 2026)] == ["text", "assumed"]
    revisions = RuleSet.objects.count()
    assert submit(admin, url).status_code == 302
    assert RuleSet.objects.count() == revisions
    assert "indica il motivo" in said(submit(admin, url, co="21"))
