"""Files to import, and a reconstruction of ARERA's workbook."""

import io
from datetime import date
from decimal import Decimal

import pytest
from openpyxl import Workbook

from registers.files.store import Upload
from registers.refusals import Refused
from tariffs import shipped
from tariffs.imports.gathering import gather
from tariffs.imports.operation import Order, run_import
from tariffs.method.market import Market
from tariffs.method.series import METER_CLASSES
from tariffs.results.recompute import catch_up
from tests.support.register import VAT

HEADER = "rete;categoria;mese;calore_mwh;ricavi_eur\n"
VALUES_HEADER = "serie,zona,classe,dal,al,oltre_smc,fino_a_smc,valore,unita,fonte\n"


def text_file(text, name="volumi.csv", encoding="utf-8"):
    return Upload(name, text.encode(encoding))


def saved(book, name="volumi.xlsx"):
    content = io.BytesIO()
    book.save(content)
    return Upload(name, content.getvalue())


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def read(*uploads, **options):
    """Each fact's values, from files that must have no problem."""
    batch = gather(uploads, VAT, **options)
    assert batch.problems == []
    return [tuple(fact.values().values()) for fact in batch.facts]


def problems_in(*uploads):
    return [str(problem) for problem in gather(uploads, VAT).problems]


def imported(*uploads, reason="", operator=None):
    result = run_import(Order(uploads, operator), author="prova@example.org", reason=reason)
    catch_up()
    return result


def refusal(*uploads, **options):
    with pytest.raises(Refused) as refused:
        imported(*uploads, **options)
    return [str(problem) for problem in refused.value.problems]


_HEADINGS = [
    *("CMEMm", "CCR", "QVD", "Materia gas naturale"),
    *("τ1", "τ3", "QT", "RS", "UG1", "ST", "VR", "CE", "Trasporto e gestione del contatore"),
    *("RE", "UG2", "UG3", "Oneri di sistema", "TOTALE"),
]
_BRACKETS = [
    *("consumo Smc/anno: da 0 a 120", "da 121 a 480", "da 481 a 1.560", "da 1.561 a 5.000"),
    *("da 5.001 a 80.000", "da 80.001 a 200.000"),
]
_METERS = ["portata contatore: classe fino a G6", "classe da G10 a G40", "classe oltre G40"]
_AREAS = ("Nord occidentale", "Nord orientale", "Centrale", "Centro-sud orientale", "Sardegna")


def arera_workbook(months, pcs="0.03852", brackets=6):
    """From the descriptions of G<year>_stv.xlsx, with October 2026's shipped values. `months` is {sheet: CMEM €/Smc}.

    In each sheet the first block has its headings on row 18, its brackets on 20 to 25 and its meters on 27 to 29.
    """
    market = Market(value.schedule() for value in shipped.market_values(shipped.DATA / "valori.csv", second_hand=True))
    book = workbook(**{name: [] for name in months})
    for sheet in book:
        sheet["B3"], sheet["B14"], sheet["B15"] = "1 - 31 gennaio 1999", "PCS (GJ/Smc)", float(pcs)
        row = 17
        for area in _AREAS:

            def figure(series, position=0, meter="", area=area):
                found = market.find(series, date(2026, 10, 1), area, meter)
                if found is None:
                    return "-"
                value = found.brackets[min(position, len(found.brackets) - 1)].value
                return round(value * Decimal(pcs), 6) if found.unit == "€/GJ" else value

            energy = [
                [
                    [Decimal(months[sheet.title]), figure("CCR"), figure("QVD")],
                    ["-", figure("TAU3", at), figure("QT"), figure("RS"), figure("UG1"), "-", "-", "-"],
                    [figure("RE"), figure("UG2", at), figure("UG3")],
                ]
                for at in range(brackets)
            ]
            fixed = [
                [
                    ["-", "-", figure("QVD_FISSA")],
                    [figure("TAU1", meter=meter), "-", "-", "-", "-", figure("ST"), figure("VR"), figure("CE")],
                    ["-", figure("UG2_FISSA"), "-"],
                ]
                for meter in METER_CLASSES
            ]
            sheet.cell(row, 2, f"Ambito {area.lower()}")
            for column, heading in enumerate(_HEADINGS, 3):
                sheet.cell(row + 1, column, heading)
            row = _section(sheet, row + 2, "Quota energia (euro/Smc)", _BRACKETS, energy)
            row = _section(sheet, row, "Quota fissa (euro/anno)", _METERS, fixed) + 1
    return book


def _section(sheet, row, title, labels, lines):
    def total(figures):
        return sum(figure for figure in figures if figure != "-")

    sheet.cell(row, 2, title)
    rows = [
        [label, *(cell for group in groups for cell in (*group, total(group))), total(map(total, groups))]
        for label, groups in zip(labels, lines, strict=False)
    ]
    for column, cells in enumerate(zip(*rows, strict=True), 2):
        for offset, cell in enumerate(cells, 1):
            sheet.cell(row + offset, column, cell)
        if len(set(cells)) == 1:
            sheet.merge_cells(start_row=row + 1, end_row=row + len(rows), start_column=column, end_column=column)
    return row + len(rows) + 1
