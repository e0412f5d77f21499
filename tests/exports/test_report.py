"""The `report` command and the download."""

import csv
import io
import json
import zipfile
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.urls import reverse
from pypdf import PdfReader

from registers.access.models import AccessEvent
from registers.ledger import chain
from registers.refusals import Refused
from reporting.downloads.formats import EXTENSIONS
from reporting.exports.register import as_pdf
from tariffs.contracts.models import SafeguardChoice
from tests.support.market import unship
from tests.support.pdf import pdf_text
from tests.support.programs import ROOT
from tests.support.register import VAT, put, volume
from tests.support.submissions import DECEMBER, complete_2024, correct_revenue

EXPECTED = json.loads((ROOT / "tests" / "expected" / "2024.json").read_text())


@pytest.fixture
def report(db, capsysbinary):
    def run(format, *more, year=2024, vat=VAT):
        call_command("report", "--operator", vat, "--year", str(year), "--format", format, *map(str, more))
        return capsysbinary.readouterr().out

    return run


def csv_rows(content):
    return list(csv.DictReader(content.decode().splitlines()))


def total(rows, column):
    return sum(Decimal(row[column] or 0) for row in rows)


def test_the_csv_has_every_cell_of_the_example(example, report):
    rows = csv_rows(report("csv"))
    columns = ("rete", "categoria", "mese", "costo_evitato_eur_mwh", "vincolo_eur")
    assert sorted([row[column] for column in columns] for row in rows) == sorted(
        [cell[key] for key in ("network", "category", "month", "CE", "cap")] for cell in EXPECTED["cells"]
    )
    assert total(rows, "ricavi_eur") == Decimal(EXPECTED["R"])


def test_under_the_safeguard_the_register_has_charges_and_drivers(example, report, monkeypatch):
    put(SafeguardChoice(operator_id=example, year=2024, chosen=True))
    rows = csv_rows(report("csv"))
    assert total(rows, "ricavi_eur") == Decimal(EXPECTED["R"])
    assert round(total(rows, "ricavi_convenzionali_eur") * Decimal("0.9"), 2) == Decimal(EXPECTED["VS"])
    assert all(row["prezzo"] and row["quantita"] for row in rows if row["voce"])
    monkeypatch.setattr(as_pdf, "MOST_ROWS", 100)
    text = pdf_text(report("pdf"))
    assert all(part in text for part in ("Articolo 9.2", "Vincolo di salvaguardia", "Le 156 righe sono nei dati"))


def test_the_pdf_gives_each_cost_with_its_parameters_and_carries_the_json(report):
    complete_2024()
    content = report("pdf")
    assert all(part in pdf_text(content) for part in ("138,798182", "13.879,82", "0,100970", "Dichiarato: Prova"))
    assert PdfReader(io.BytesIO(content)).attachments["dati.json"] == [report("json")]


def test_an_incomplete_cell_is_empty_and_says_what_to_enter(report):
    unship("CCR", DECEMBER.replace(year=2025))
    put(volume(month=DECEMBER.replace(year=2025), vat=complete_2024()))
    (row,) = csv_rows(report("csv", year=2025))
    assert (row["costo_evitato_eur_mwh"], row["vincolo_eur"]) == ("", "")
    assert "valore di mercato CCR" in row["mancante"]
    assert "i totali sono parziali" in pdf_text(report("pdf", year=2025))


@pytest.mark.parametrize("format", ["csv", "xlsx", "pdf"])
def test_a_year_with_no_figure_still_has_a_register(operator, report, format):
    put(SafeguardChoice(operator_id=operator, year=2026, chosen=True))
    assert report(format, year=2024) != report(format, year=2026)


def test_as_of_gives_the_same_bytes_after_a_correction(report, tmp_path):
    moment = chain.head(complete_2024()).recorded_at.isoformat()
    before = {format: report(format) for format in ("json", "csv", "xlsx", "pdf")}
    correct_revenue("1")
    assert json.loads(report("json"))["R"] == "1.00"
    for format, content in before.items():
        assert report(format, "--as-of", moment, "--output", tmp_path / "then") == b""
        assert (tmp_path / "then").read_bytes() == content


@pytest.mark.parametrize(
    ("more", "options", "cause"),
    [
        ([], {"year": 2027}, "2027"),
        ([], {"year": 10**30}, "regole"),
        ([], {"vat": "00000000000"}, "non è nel registro"),
        ([], {"vat": "shared"}, "11 cifre"),
        (["--as-of", "ieri"], {}, "ieri"),
        (["--as-of", "2000-01-01"], {}, "a quella data"),
    ],
)
def test_a_refusal_names_its_cause_and_spares_the_output_file(operator, report, tmp_path, more, options, cause):
    (kept := tmp_path / "kept").write_text("prima")
    with pytest.raises(Refused, match=cause):
        report("json", "--output", kept, *more, **options)
    assert kept.read_text() == "prima"


def test_every_format_downloads_and_is_logged(db, login):
    complete_2024()
    client = login("auditor")
    unsealed = {format: extension for format, extension in EXTENSIONS.items() if format != "return"}
    for format, extension in unsealed.items():
        response = client.get(reverse("export", args=[VAT, 2024, format]))
        assert response["Content-Disposition"].endswith(f'-{VAT}-2024.{extension}"')
        assert zipfile.is_zipfile(io.BytesIO(response.getvalue())) == (format in ("xlsx", "bundle"))
    assert AccessEvent.objects.filter(kind="download").count() == len(unsealed)
    assert "non è sigillato" in client.get(reverse("export", args=[VAT, 2024, "return"])).content.decode()
    assert client.get(reverse("export", args=[VAT, 2024, "doc"])).status_code == 404
    assert client.get(reverse("export", args=[VAT, 2024, "json"]), {"as_of": "2000-01-01"}).status_code == 400


def test_the_json_lists_cells_in_the_order_of_the_expected_file(example, report):
    cells = json.loads(report("json"))["cells"]
    assert [{key: cell[key] for key in EXPECTED["cells"][0]} for cell in cells] == EXPECTED["cells"]
