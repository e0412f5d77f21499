"""Users' text stays text in every format."""

import csv
import io
import json
import re
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from pypdf import PdfReader

from registers.refusals import Refused
from reporting.exports import xlsx_file
from reporting.exports.csv_file import csv_bytes
from reporting.exports.pdf_file import PRINTABLE, Document, Heading, Paragraph, Verbatim, pdf_bytes
from reporting.exports.tables import Column, Table
from tests.support.workbooks import read_workbook

COLUMNS = [Column("testo", "Testo", wide=True), Column.number("importo", "Importo", 2)]
TEXTS = [
    "=1+1",
    "+39 02",
    "-x",
    "@SUM(A1)",
    " =1",
    "{=1}",
    "a;=1",
    "a\n=1",
    "0017",
    "<r>&</r>",
    'è, "così"',
    "http://a.example",
]
TABLE = Table("Prova", COLUMNS, [(text, Decimal("-1234.5")) for text in TEXTS])
MADE = datetime(2025, 6, 30, tzinfo=UTC)


def test_csv_parses_plainly():
    table = Table(
        "",
        [*COLUMNS, Column("giorno", ""), Column("vero", "")],
        [('è, "così"', Decimal("-1E+3"), date(2025, 6, 30), True), ("0017", None, None, False)],
    )
    assert (
        csv_bytes(table).decode()
        == 'testo,importo,giorno,vero\r\n"è, ""così""",-1000.00,2025-06-30,sì\r\n0017,,,no\r\n'
    )


@pytest.mark.parametrize("separator", [",", ";"])
def test_no_csv_text_starts_a_formula_whichever_separator_a_spreadsheet_expects(separator):
    cells = [cell for row in csv.reader(io.StringIO(csv_bytes(TABLE).decode()), delimiter=separator) for cell in row]
    assert {cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))} <= {"-1234.50"}


def test_xlsx_text_is_never_a_formula_or_a_link():
    sheet = read_workbook(xlsx_file.xlsx_bytes([TABLE]), formulas=True)["Prova"]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"][1:]] == [
        (text, "s", None) for text in TEXTS
    ]
    assert sheet["B2"].value == -1234.5


def test_more_rows_than_a_sheet_holds_are_refused_not_dropped(monkeypatch):
    monkeypatch.setattr(xlsx_file, "MOST_ROWS", 5)
    with pytest.raises(Refused, match="Prova"):
        xlsx_file.xlsx_bytes([TABLE])


def test_a_pdf_is_pdf_a_3_with_its_data_and_prints_markup_as_text():
    text = '#panic("x") *a* $b$ 中\x01'
    document = Document("Prova", text, MADE, [Paragraph(text), TABLE], {"testo": text})
    reader = PdfReader(io.BytesIO(content := pdf_bytes(document)))
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "B")
    assert json.loads(reader.attachments["dati.json"][0]) == {"testo": text}
    assert '#panic("x") *a* $b$ [U+4E2D][U+0001]' in reader.pages[0].extract_text()
    assert "-1.234,50" in reader.pages[0].extract_text()
    assert pdf_bytes(document) == content


def test_the_fonts_have_every_character_that_is_let_through():
    every = " ".join(re.findall(f"[{PRINTABLE}]", "".join(map(chr, range(0x3000)))))
    content = pdf_bytes(Document("Prova", "Prova", MADE, [Paragraph(every), Heading(every), Verbatim([every])], {}))
    assert "[U+" not in PdfReader(io.BytesIO(content)).pages[0].extract_text()
