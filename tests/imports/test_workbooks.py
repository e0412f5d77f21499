import io
import subprocess
import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter

from registers.files.store import Upload
from registers.imports.cells import MAX_EXPANDED_BYTES
from tariffs.imports.gathering import gather
from tests.support.imports import HEADER, problems_in, read, saved, workbook
from tests.support.programs import need
from tests.support.register import VAT

pytestmark = pytest.mark.django_db

VOLUMES = HEADER.strip().split(";")


def traps():
    book = workbook(
        Note=[["Esportato dalla fatturazione"]],
        Volumi=[
            ["Vendite"],
            [],
            [None, "Rete", "Categoria", "Mese", "Calore (MWh)", "Ricavi €"],
            [None, 17, "DOM", date(2024, 1, 31), "=0.1+0.2", "=1.1*3"],
            [None, None, "DOM", "feb-24", 1.234, "1.234,50"],
            [None, "Totale", None, None, "=SUM(E4:E5)", 1237.8],
        ],
        Categorie=[
            ["categoria", "nome", "iva_calore", "accisa_gas", "misura", "iva_gas"],
            ["DOM", "Domestici", "agevolata", "civile", "a monte", 0.1],
        ],
        Produzione=[
            ["rete", "anno", "energia_gas_mwh", "energia_totale_mwh", "emissioni_kg_mwh"],
            ["R1", 2023, 1, 2, "=1/0"],
            ["R1", 2024, 0.5, 2, None],
        ],
        Vecchio=[VOLUMES, ["R9", "DOM", "2020-01", 1, 1]],
    )
    book["Volumi"]["B4"].number_format = "0000"
    book["Volumi"].merge_cells("B4:B5")
    book["Categorie"]["F2"].number_format = book["Produzione"]["C3"].number_format = "0%"
    book["Vecchio"].sheet_state = "hidden"
    return saved(book)


@pytest.mark.parametrize("format_", ["xlsx", "xls", "ods"])
def test_what_libreoffice_saves_is_read_as_it_shows(format_, tmp_path, tmp_path_factory):
    source = tmp_path / "prova.xlsx"
    source.write_bytes(traps().content)
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'libreoffice').as_uri()}"
    command = [need("soffice"), profile, "--headless", "--convert-to", format_, "--outdir", tmp_path / "out", source]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    batch = gather([Upload("f", tmp_path / "out" / f"prova.{format_}")], VAT)
    category, *volumes = batch.facts
    assert category.gas_vat_percent == 10
    assert [tuple(fact.values().values()) for fact in volumes] == [
        ("0017", "DOM", date(2024, 1, 1), Decimal("0.3"), Decimal("3.3")),
        ("0017", "DOM", date(2024, 2, 1), Decimal("1.234"), Decimal("1234.5")),
    ]
    assert list(map(str, batch.problems)) == [
        "f, foglio «Produzione», riga 2, colonna «emissioni_kg_mwh»: La cella contiene l’errore #DIV/0!.",
        "f, foglio «Produzione», riga 3, colonna «energia_gas_mwh»: «50%» non è un numero in MWh.",
    ]
    assert sorted(notice.place for notice in batch.notices) == ["f, foglio «Note»", "f, foglio «Vecchio»"]


def test_a_formula_that_was_never_calculated_is_not_empty_and_not_zero():
    assert "riga 2, colonna «emissioni_kg_mwh»: La formula non è stata calcolata" in problems_in(traps())[0]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, VOLUMES)
        sheet.write_row(1, 0, ["R1", "DOM", "2024-01", 10, "=D2*120"])
    assert "La formula non è stata calcolata" in problems_in(Upload("v.xlsx", content.getvalue()))[0]


def test_an_amount_merged_over_two_rows_is_not_counted_twice():
    book = workbook(V=[VOLUMES, ["R1", "DOM", "2024-01", 1, 500], ["R1", "TER", "2024-01", 1]])
    book["V"].merge_cells("E2:E3")
    [problem] = problems_in(saved(book))
    assert "riga 3, colonna «ricavi_eur»: La cella è unita" in problem


def test_a_sheet_each_for_heat_and_revenue():
    top = ["rete", "categoria", date(2024, 1, 1)]
    book = workbook(**{"Calore kWh": [top, ["R1", "DOM", 1500]], "Ricavi": [top, ["R1", "DOM", 180.5]]})
    assert read(saved(book)) == [("R1", "DOM", date(2024, 1, 1), Decimal("1.5"), Decimal("180.5"))]


def sparse():
    book = workbook(V=[VOLUMES])
    book["V"]["XFD1048576"] = 1
    return saved(book).content


def swollen():
    content = io.BytesIO(saved(workbook(V=[VOLUMES])).content)
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr("xl/worksheets/sheet2.xml", " ")
        archive.filelist[-1].file_size = MAX_EXPANDED_BYTES
    return content.getvalue()


def repeated():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            '<t:table xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"'
            ' xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"><t:table-row t:number-rows-repeated="999999">'
            '<t:table-cell t:number-columns-repeated="9999" o:value-type="float" o:value="1"/></t:table-row></t:table>',
        )
    return content.getvalue()


@pytest.mark.parametrize("make", [sparse, swollen, repeated])
def test_a_small_file_that_expands_without_end_is_refused(make):
    assert "Una volta aperto il file è troppo grande" in problems_in(Upload("v", make()))[0]


def test_a_workbook_cut_short_is_refused():
    assert "danneggiato o incompleto" in problems_in(Upload("v.xlsx", traps().content[:3000]))[0]
    assert "danneggiato o incompleto" in problems_in(Upload("v.xls", b"\xd0\xcf\x11\xe0" + bytes(600)))[0]


def test_a_total_that_was_never_calculated_is_passed_over_aloud():
    rows = [VOLUMES, ["R1", "DOM", "2024-01", 1, 120], ["Totale", None, None, "=SUM(D2:D2)", "=SUM(E2:E2)"]]
    batch = gather([saved(workbook(Volumi=rows))], VAT)
    assert (len(batch.facts), batch.problems) == (1, [])
    assert "riga 3: Il totale è una formula mai calcolata" in str(batch.notices[0])


def test_an_entity_is_not_dropped_from_a_figure():
    source = zipfile.ZipFile(saved(workbook(Volumi=[VOLUMES, ["R1", "DOM", "2024-01", 1500, 120000]])).open())
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in source.namelist():
            markup = source.read(name).replace(b"<worksheet ", b'<!DOCTYPE w [<!ENTITY a "1">]><worksheet ')
            archive.writestr(name, markup.replace(b">1500<", b">&a;500<"))
    assert "danneggiato" in problems_in(Upload("v.xlsx", content.getvalue()))[0]
