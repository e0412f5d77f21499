from datetime import date
from decimal import Decimal

import pytest

from registers.documents.models import Attachment
from registers.files.store import Upload
from registers.ledger.models import Entry
from tariffs.market.loading import load_market
from tariffs.results.years import stored_year
from tests.support.imports import arera_workbook, imported, refusal, saved, text_file
from tests.support.market import unship
from tests.support.register import OCTOBER, VAT, put, volume

pytestmark = pytest.mark.django_db

AUGUST, CMEM = date(2026, 8, 1), "0.945436"
OCTOBER_CAP = Decimal("135484234.00")  # of a million MWh, so CE to its last digit


def cap(month):
    return stored_year(VAT, 2026).summary.by_month()[month].cap_eur


def test_the_workbook_prices_a_month_that_had_holes_and_again_changes_nothing(operator):
    unship("CCR", AUGUST)
    put(volume("1000000"), volume("1000000", month=AUGUST))
    assert cap(AUGUST) == 0
    book = arera_workbook({"ott 2026": CMEM, "ago 2026": CMEM})
    book.create_sheet("Note")["A1"] = "Valori al netto delle imposte"
    upload = saved(book, "G2026_stv.xlsx")
    imported(upload, reason="File di ARERA")
    assert cap(OCTOBER) == OCTOBER_CAP
    assert abs(cap(AUGUST) - OCTOBER_CAP) < 100  # its QT and CCR are October's, to six decimals
    market = load_market(AUGUST, AUGUST)
    assert market.get("CE", AUGUST, "Sardegna").brackets[0].value == Decimal("-1576.06")
    assert market.get("TAU3", AUGUST, "Centrale").brackets[4] == (5000, 80000, Decimal("0.076358"))
    assert not market.get("TAU1", AUGUST, "Centrale", "G10-G40").to_verify
    assert Attachment.objects.current(None).get().sha256 == upload.sha256
    assert imported(saved(book, "copia.xlsx")).outcome.entries == []


def test_values_that_agree_need_no_reason_wherever_the_blocks_lie():
    book = arera_workbook({"Ottobre 2026": CMEM})
    sheet = book.active
    for merged in list(sheet.merged_cells.ranges):
        sheet.unmerge_cells(str(merged))
    sheet.insert_rows(1, 3)
    sheet.insert_cols(5, 2)
    result = imported(saved(book))
    assert (result.confirmed, result.changes) == (42, [])
    assert not load_market(OCTOBER, OCTOBER).get("QT", OCTOBER).to_verify  # shipped in another unit


@pytest.mark.parametrize(
    ("cell", "value", "expected"),
    [
        ("H22", 0.098224, "riga 22: Le componenti sommano a 1,285501, ma"),
        ("G28", 588.31, "riga 28: Le componenti sommano a"),
        ("H22", "#REF!", "riga 22: La cella contiene l’errore #REF!"),
        ("T22", None, "riga 22: Manca il totale"),
        ("K18", "UG9", "riga 20: Le componenti sommano a"),
        ("B17", "Ambito lunare", "riga 18: Il blocco «Ambito lunare»"),
        ("B19", "Quota energia (euro/GJ)", "riga 19: «Quota energia (euro/GJ)»"),
    ],
)
def test_a_row_that_cannot_be_trusted_is_refused_by_sheet_and_row(cell, value, expected):
    book = arera_workbook({"nov 2026": "1.0", "ott 2026": CMEM})
    book["ott 2026"][cell] = value
    entries = Entry.objects.count()
    assert f"G.xlsx, foglio «ott 2026», {expected}" in refusal(saved(book, "G.xlsx"))[0]
    assert Entry.objects.count() == entries


def test_a_sheet_worked_out_for_a_local_pcs_is_converted():
    imported(saved(arera_workbook({"nov 2026": "1.0"}, pcs="0.04")), reason="Prova")
    november = date(2026, 11, 1)
    cmem = load_market(november, november).get("CMEM", november)
    assert (cmem.brackets[0].value, cmem.unit) == (25, "€/GJ")


def test_what_the_sheet_does_not_give_is_never_zero_or_a_shorter_schedule():
    november = date(2026, 11, 1)
    result = imported(saved(arera_workbook({"nov 2026": "0"}, brackets=4)))
    market = load_market(november, november)
    assert market.find("CMEM", november) is None
    assert market.get("UG2", november).reaches(Decimal(16700))
    assert any("CMEM, TAU3, UG2" in notice.message for notice in result.notices)


def test_the_portale_file_sets_the_month_in_its_name():
    text = "nome_parametro,valore,descrizione\nqt,0.105049,QT\nqvd_f_d,55.39,\nqvd_f_nd,99,\ntau1_cc2_a2,487.71,\n"
    text += "".join(f"tau3_f{number}_a6,0.{number},\n" for number in range(1, 7)) + "tau3_f1_a1,0,\ncpr,0.1,\n"
    assert "dal nome del file" in refusal(text_file(text, "parametri.csv"))[0]
    result = imported(text_file(text, "PO_Parametri_Mercato_Libero_G_20230308 (1).csv"))
    march = date(2023, 3, 1)
    assert {change.fact.key for change in result.outcome.changes} == {
        ("QT", "", "", march, march),
        ("QVD_FISSA", "", "", march, march),
        ("TAU1", "Nord orientale", "G10-G40", march, march),
        ("TAU3", "Meridionale", "", march, march),
    }
    assert load_market(march, march).get("TAU3", march, "Meridionale").brackets[2] == (480, 1560, Decimal("0.3"))
    lacking, unread = (notice.message for notice in result.notices)
    assert "tau3_f2_a1" in lacking
    assert unread.endswith(": cpr.")


def test_the_real_portale_file_agrees_with_the_shipped_values_and_with_the_workbook(operator, shared):
    put(volume("1000000"))
    path = shared / "market" / "PO_Parametri_Mercato_Libero_G_20261008.csv"
    result = imported(Upload(path.name, path), saved(arera_workbook({"ott 2026": CMEM})))
    assert (result.confirmed, result.changes) == (55, [])
    assert cap(OCTOBER) == OCTOBER_CAP


def test_totals_are_found_under_other_headings():
    book = arera_workbook({"ott 26 ": CMEM})
    book.active["F18"], book.active["T18"] = "CMEM+CCR+QVD", None
    assert imported(saved(book)).outcome.entries
