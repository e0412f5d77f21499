"""OpenDocument, from its markup: calamine would lose its error cells, percentages and merged cells."""

import re
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from registers.imports.cells import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, UNCALCULATED, Cell, is_error
from registers.imports.workbooks.grid import Encrypted, Grid, TooLarge, moment_cell, number_cell
from registers.imports.workbooks.measuring import Tally

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read(archive: ZipFile) -> Iterator[Grid]:
    if "encrypted-package" in archive.namelist() or b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Encrypted
    Tally((b"<table:table-row",), (b"<table:table-cell", b"<table:covered")).measure(archive.open("content.xml"))
    hidden_styles = set()
    grid, number = Grid("", False), 1
    merges: list[tuple[int, int, int]] = []
    for _event, element in iterparse(archive.open("content.xml"), forbid_dtd=True):
        if element.tag == f"{_TABLE}table-row":
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if cells := _cells(element, number, merges):
                if repeats > MAX_ROWS or repeats * len(cells) > MAX_CELLS:
                    raise TooLarge
                for offset in range(repeats):
                    grid.add(number + offset, cells.copy())
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    grid.hidden_rows.update(range(number, number + repeats))
            number += repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            grid.name = element.get(f"{_TABLE}name", "")
            grid.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            for merge in merges:
                grid.merge_down(*merge)
            yield grid
            grid, number, merges = Grid("", False), 1, []
            element.clear()
        elif element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))


def _cells(row: Element, number: int, merges: list[tuple[int, int, int]]) -> list[Cell]:
    cells: list[Cell] = []
    column = 0
    for element in row:
        repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        if element.tag == f"{_TABLE}table-cell" and (cell := _cell(element)) != "":
            if column + repeats > MAX_COLUMNS:
                raise TooLarge
            cells += [""] * (column - len(cells))
            cells += [cell] * repeats
            if (span := int(element.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merges += [(number, number + span - 1, column + offset) for offset in range(repeats)]
        column += repeats
    return cells


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    text = "\n".join(map(_text, element.iterfind(f"{_TEXT}p"))).strip()
    if element.get(_CALC_TYPE) == "error" or is_error(text):
        return text if is_error(text) else "#N/A"
    if kind in ("float", "currency", "percentage"):
        format_ = "%" if kind == "percentage" else "0" * len(text) if re.fullmatch("0[0-9]+", text) else ""
        return number_cell(float(element.attrib[f"{_OFFICE}value"]), format_)
    if kind == "date":
        return moment_cell(datetime.fromisoformat(element.attrib[f"{_OFFICE}date-value"][:19]))
    if kind == "boolean":
        return element.get(f"{_OFFICE}boolean-value") == "true"
    if kind is None and not len(element) and f"{_TABLE}formula" in element.attrib:
        return UNCALCULATED
    return text or element.get(f"{_OFFICE}string-value", "").strip()


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
