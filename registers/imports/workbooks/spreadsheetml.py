"""Excel 2003's XML, which many programs still write under the name .xls."""

import io
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from registers.imports.cells import SPREADSHEET_COLUMNS, UNCALCULATED, Cell, is_error
from registers.imports.workbooks.grid import Grid, TooLarge, moment_cell, number_cell, telling_format
from registers.imports.workbooks.measuring import Tally

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def read(content: bytes) -> Iterator[Grid]:
    Tally((b"<Row", b":Row ", b"<ss:Row>"), (b"<Cell", b"<ss:Cell")).measure(io.BytesIO(content))
    formats: dict[str, str] = {}
    grid, number = Grid("", False), 0
    merges: list[tuple[int, int, int]] = []
    for _event, element in iterparse(io.BytesIO(content.lstrip()), forbid_dtd=True):
        if element.tag == f"{_SS}Row":
            number = int(_get(element, "Index") or number + 1)
            grid.add(number, _cells(element, number, formats, merges))
            if _get(element, "Hidden") == "1":
                grid.hidden_rows.add(number)
            number += int(_get(element, "Span") or 0)
            element.clear()
        elif element.tag == f"{_SS}Worksheet":
            grid.name = _get(element, "Name")
            grid.hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            for merge in merges:
                grid.merge_down(*merge)
            yield grid
            grid, number, merges = Grid("", False), 0, []
            element.clear()
        elif element.tag == f"{_SS}Style" and (style := element.find(f"{_SS}NumberFormat")) is not None:
            formats[_get(element, "ID")] = telling_format(_get(style, "Format").replace("Percent", "0%"))


def _get(element: Element, name: str) -> str:
    return element.get(f"{_SS}{name}") or element.get(name, "")


def _cells(row: Element, number: int, formats: dict[str, str], merges: list[tuple[int, int, int]]) -> list[Cell]:
    cells: list[Cell] = []
    column = 0
    for element in row.iterfind(f"{_SS}Cell"):
        column = int(_get(element, "Index") or column + 1)
        if not len(cells) < column <= SPREADSHEET_COLUMNS:
            raise TooLarge if column > len(cells) else ValueError(column)
        cells += [""] * (column - 1 - len(cells))
        cells.append(_cell(element, formats.get(_get(element, "StyleID"), "")))
        if down := int(_get(element, "MergeDown") or 0):
            merges.append((number, number + down, column - 1))
        column += int(_get(element, "MergeAcross") or 0)
    return cells


def _cell(element: Element, format_: str) -> Cell:
    data = element.find(f"{_SS}Data")
    text = "" if data is None else "".join(data.itertext()).strip()
    if data is None or not text:
        is_text = data is not None and _get(data, "Type") == "String"
        return UNCALCULATED if _get(element, "Formula") and not is_text else ""
    try:
        match _get(data, "Type"):
            case "Number":
                return number_cell(float(text), format_)
            case "DateTime":
                return moment_cell(datetime.fromisoformat(text), format_)
            case "Boolean":
                return text == "1"
            case "Error":
                return text if is_error(text) else "#N/A"
    except ValueError:
        pass  # the column's own reader says what is wrong with it
    return text
