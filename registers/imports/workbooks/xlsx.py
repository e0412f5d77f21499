"""XLSX, through calamine.

Calamine reads an error, or a formula with no result, as an empty cell, and knows no percentage or padded code.
So those cells are first rewritten as text.
"""

import io
import re
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any
from zipfile import ZipFile

from defusedxml import ElementTree
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from registers.imports.cells import MAX_CELLS, UNCALCULATED, Cell
from registers.imports.workbooks.grid import Grid, TooLarge, number_cell, telling_format

_MARK = "\ue000"  # starts a rewritten number, and parts its format from its value
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_CELL = re.compile(rb"<((?:\w+:)?)c((?:\s[^<>]*)?)(?<!/)>(.*?)</\1c>", re.DOTALL)
_ATTRIBUTE = re.compile(rb"""\s([rst])=["']([^"']*)["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?>([^<]*)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")


def read(archive: ZipFile, content: bytes) -> Iterator[Grid]:
    _refuse_entities(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(_with_plain_cells(archive) or content))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        try:
            sheet = book.get_sheet_by_name(about.name)
        except CalamineError as error:
            raise (TooLarge if "limit" in str(error) else error) from None
        grid = Grid(about.name, about.visible != SheetVisibleEnum.Visible)
        if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > MAX_CELLS:
            raise TooLarge
        for number, values in enumerate(sheet.to_python(skip_empty_area=False), 1):
            grid.add(number, [_cell(value) for value in values])
        for (first, column), (last, _last_column) in sheet.merged_cell_ranges or ():
            grid.merge_down(first + 1, last + 1, column)
        yield grid


def _refuse_entities(archive: ZipFile) -> None:
    """Calamine drops those of a DTD in silence, which would change a cell."""
    for name in archive.namelist():
        if name.startswith("xl/") and name.endswith(".xml"):
            with archive.open(name) as member:
                if b"<!DOCTYPE" in member.read(65536):
                    raise ValueError(name)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        if value.startswith(_MARK):
            _nothing, format_, number = value.split(_MARK)
            return number_cell(float(number), format_)
        return value.strip()
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, bool | date):
        return value
    return number_cell(value) if isinstance(value, int | float) else str(value)


def _with_plain_cells(archive: ZipFile) -> bytes | None:
    """`None` where there is nothing to rewrite."""
    formats = _telling_formats(archive)
    # Programs that write formulas without working them out store a zero and ask for a calculation on opening.
    zero_is_a_filler = bool(re.search(rb"fullCalcOnLoad=.(1|true)", archive.read("xl/workbook.xml")))
    signs = [rb"""t=["']e["']""", _FORMULA.pattern, *(rb"""s=["']%s["']""" % style for style in formats)]
    rewritten: dict[str, bytes] = {}
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+", name):
            markup = archive.read(name)
            if any(re.search(sign, markup) for sign in signs):
                rewritten[name] = _CELL.sub(lambda cell: _plain_cell(cell, formats, zero_is_a_filler), markup)
    if not rewritten:
        return None
    copy = io.BytesIO()
    with ZipFile(copy, "w") as target:
        for name in dict.fromkeys(archive.namelist()):
            target.writestr(name, rewritten.pop(name, b"") or archive.read(name))
    return copy.getvalue()


def _plain_cell(cell: re.Match[bytes], formats: dict[bytes, str], zero_is_a_filler: bool) -> bytes:
    prefix, attributes, body = cell[1], dict(_ATTRIBUTE.findall(cell[2])), cell[3]
    kind, found = attributes.get(b"t", b"n"), _VALUE.search(body)
    value = found[1].strip() if found else b""
    if kind == b"e":
        text = b"#N/A" if not value.startswith(b"#") else value
    elif kind == b"n" and _FORMULA.search(body) and (not value or (value == b"0" and zero_is_a_filler)):
        text = UNCALCULATED.encode()
    elif kind == b"n" and value and (format_ := formats.get(attributes.get(b"s", b"0"))):
        text = f"{_MARK}{format_}{_MARK}".encode() + value
    else:
        return cell[0]
    reference = b' r="%s"' % attributes[b"r"] if b"r" in attributes else b""
    return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, reference, prefix, text, prefix, prefix)


def _telling_formats(archive: ZipFile) -> dict[bytes, str]:
    """By style number."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = {item.get("numFmtId"): item.get("formatCode", "") for item in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes = {**_BUILT_IN_FORMATS, **own}
    formats = (telling_format(codes.get(style.get("numFmtId"), "")) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % number: format_ for number, format_ in enumerate(formats) if format_}
