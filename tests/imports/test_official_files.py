"""The Portale's and the ministry's files as published, and what their agreeing with the register does."""

from datetime import date
from decimal import Decimal

import pytest

from registers.documents.models import Attachment
from registers.files.store import Upload
from tariffs.market.loading import load_market
from tariffs.market.models import MarketConfirmation, MarketValue
from tests.support.imports import imported, refusal, text_file
from tests.support.market import INDICES, MASE, portale_file

pytestmark = pytest.mark.django_db
MAY, JULY = date(2025, 5, 1), date(2026, 7, 1)


def held(series, month):
    return load_market(month, month).find(series, month)


def test_the_ministrys_file_gives_heating_oil_without_vat_for_months_only():
    result = imported(text_file(MASE, "export.csv"))
    assert (result.confirmed, [change.fact.key[3] for change in result.changes]) == (1, [JULY])
    assert (held("GASOLIO", MAY).to_verify, held("GASOLIO", JULY).brackets[0].value) == (False, Decimal("1300.50"))
    assert "conferma 1 valore" in result.sentences()[-1]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"240,02"', '"24,02"', "riga 3, colonna «PREZZO»: IVA, accisa e netto sommano a 1.115"),
        ('"240,02"', "", "riga 3: Servono prezzo"),
        ("2025,5,Maggio,3", "2025,0,Maggio,3", "da 1 a 12"),
        (",3,Gasolio risc", ",2,Gasolio risc", "non contiene il gasolio da riscaldamento"),
    ],
)
def test_a_ministrys_row_that_cannot_be_trusted_is_refused(old, new, said):
    assert said in refusal(text_file(MASE.replace(old, new), "export.csv"))[0]


def test_of_the_portales_indices_only_cmem_is_read_and_an_empty_cell_is_no_value():
    result = imported(Upload("indici.csv", INDICES.encode("cp1252")))
    november = date(2026, 11, 1)
    assert (result.confirmed, held("CMEM", november).brackets[0].value) == (2, Decimal("0.801234"))
    assert held("CMEM", date(2024, 2, 1)).unit == "€/GJ"  # the same figure, rounded in the file
    assert [notice.message for notice in result.notices] == [
        "Il file non ha CMEM per dicembre 2026: quei mesi restano come sono."
    ]


def test_a_file_that_agrees_confirms_once_and_stays_as_evidence():
    values, upload = MarketValue.objects.count(), portale_file("20250515", rs="0.001186")
    assert imported(upload).sentences() == [
        "L’importazione conferma 1 valore fornito con il programma, che risulta così verificato."
    ]
    assert (MarketValue.objects.count(), held("RS", MAY).to_verify) == (values, False)
    assert (MarketConfirmation.objects.get().month, Attachment.objects.get().sha256) == (MAY, upload.sha256)
    assert imported(upload, portale_file("20250615", rs="0.001186")).outcome.entries == []
    assert "motivo" in refusal(portale_file("20250715", rs="0.002"))[0]


@pytest.mark.parametrize("order", [1, -1])
def test_a_schedule_that_the_import_contradicts_in_one_month_is_not_confirmed_by_another(order):
    result = imported(*[portale_file("20250515", rs="0.001186"), portale_file("20250615", rs="0.002")][::order])
    assert (result.confirmed, result.totals) == (0, {"new": 1, "changed": 1})
    assert [held("RS", date(2025, month, 1)).to_verify for month in (4, 5, 6)] == [True, False, False]


def test_two_files_that_disagree_on_a_month_are_refused_even_if_one_agrees_with_the_register():
    files = portale_file("20250501", rs="0.001186"), portale_file("20250515", rs="0.002")
    assert "compare già con valori diversi" in refusal(*files)[0]


def test_an_official_value_wins_over_a_wider_row_of_the_same_import():
    table = text_file("serie,dal,al,valore,unita,fonte\nRS,2025-01,2025-12,0.003,€/Smc,Stima\n", "valori.csv")
    imported(table, portale_file("20250515", rs="0.001186"))
    assert held("RS", MAY).brackets[0].value == Decimal("0.001186")


@pytest.mark.parametrize(
    ("name", "confirmed", "new"),
    [
        ("PO_Parametri_G_20250317.csv", 46, 0),
        ("PO_Parametri_Mercato_Libero_G_20251201.csv", 46, 0),
        ("PO_Parametri_Mercato_Libero_G_20260401.csv", 46, 0),
        ("prezzi_storici_indici.csv", 30, 48),
        ("monthly_prices_3.csv", 18, 348),
        ("monthly_prices_all.csv", 18, 348),
    ],
)
def test_the_real_files_agree_with_what_is_shipped(shared, name, confirmed, new):
    result = imported(Upload(name, shared / "market" / "public" / name))
    assert (result.confirmed, result.totals["new"], result.totals["changed"]) == (confirmed, new, 0)
    assert (result.notices, result.doubts) == ([], [])
