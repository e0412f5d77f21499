"""XLSX, through calamine.

Calamine reads an error, or a formula with no result, as an empty cell, and knows no percentage or padded code.
So those cells are first rewritten as text.
"""

import io
import re
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any
from zipfile import ZipFile

from defusedxml import ElementTree
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from registers.imports.cells import MAX_CELLS, MAX_COLUMNS, MAX_SHEETS, UNCALCULATED, Cell
from registers.imports.workbooks.grid import NO_YEAR, Grid, TooLarge, moment_cell, number_cell, telling_format
from registers.imports.workbooks.measuring import Tally

_MARK = "\ue000"  # starts a rewritten number, and parts its format from its value
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "16": "d-mmm"}
_CELL = re.compile(rb"<((?:\w+:)?)c((?:\s[^<>]*)?)(?<!/)>(.*?)(?:</\1c>|\Z)", re.DOTALL)
_ATTRIBUTE = re.compile(rb"""\s([rst])=["']([^"']*)["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?>([^<]*)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_RESULT = re.compile(rb"""(?:</f>|<f [^<>]*/>)<v>(?!0(?:\.0*)?<)[^<]""")  # a formula that gave something but zero
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*\bhidden=["'](?:1|true)[^<>]*""")
_FAR_CELL = re.compile(rb"""<c r="(?:[A-Z]{3}|[U-Z][A-Z])[0-9]+"[^<>]*(?<!/)><[fvi]""")  # well past MAX_COLUMNS
_SHEET = re.compile(r"xl/worksheets/[^/]+")


def read(archive: ZipFile, content: bytes) -> Iterator[Grid]:
    _refuse_entities(archive)
    _measure(archive)
    hidden_rows = _hidden_rows(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(_with_plain_cells(archive) or content))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        try:
            sheet = book.get_sheet_by_name(about.name)
        except CalamineError as error:
            raise (TooLarge if "limit" in str(error) else error) from None
        grid = Grid(about.name, about.visible != SheetVisibleEnum.Visible)
        grid.hidden_rows = hidden_rows.get(about.name, set())
        if sheet.end and ((sheet.end[0] + 1) * (sheet.end[1] + 1) > MAX_CELLS or sheet.end[1] >= MAX_COLUMNS):
            raise TooLarge
        for number, values in enumerate(sheet.to_python(skip_empty_area=False), 1):
            grid.add(number, [_cell(value) for value in values])
        for (first, column), (last, _last_column) in sheet.merged_cell_ranges or ():
            grid.merge_down(first + 1, last + 1, column)
        yield grid


def _measure(archive: ZipFile) -> None:
    names = list(filter(_SHEET.fullmatch, archive.namelist()))
    if len(names) > MAX_SHEETS:
        raise TooLarge
    tally = Tally((b"<row", b"<x:row"), (b"<c ", b"<c>", b"<x:c "))
    for name in names:
        if _FAR_CELL.search(archive.open(name).read(1 << 22)):
            raise TooLarge
        tally.measure(archive.open(name))


def _hidden_rows(archive: ZipFile) -> dict[str, set[int]]:
    """By the name of the sheet."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    members = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
    hidden = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        member = next((members.get(value) for name, value in sheet.items() if name.endswith("}id")), None)
        if member in archive.NameToInfo and b"hidden=" in (markup := archive.read(member)):
            rows = (dict(_ATTRIBUTE.findall(row)) for row in _HIDDEN_ROW.findall(markup))
            hidden[sheet.get("name", "")] = {int(row[b"r"]) for row in rows if b"r" in row}
    return hidden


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
            if format_ == NO_YEAR and 61 <= float(number) < 10**6:
                return moment_cell(datetime.fromisoformat("1899-12-30") + timedelta(float(number)), format_)
            return number_cell(float(number), format_)
        return value.strip()
    if isinstance(value, datetime):
        return moment_cell(value)
    if isinstance(value, bool | date):
        return value
    return number_cell(value) if isinstance(value, int | float) else str(value)


def _with_plain_cells(archive: ZipFile) -> bytes | None:
    """`None` where there is nothing to rewrite."""
    formats = _telling_formats(archive)
    about = archive.read("xl/workbook.xml")
    if re.search(rb"date1904=.(1|true)", about):
        formats = {style: format_ for style, format_ in formats.items() if format_ != NO_YEAR}
    # Programs that write formulas without working them out store a zero. Most ask for a calculation on opening;
    # the others lack what Excel and LibreOffice leave in a file that they have calculated.
    asks = bool(re.search(rb"fullCalcOnLoad=.(1|true)", about))
    calculated = "xl/calcChain.xml" in archive.NameToInfo or b'appName="Calc"' in about
    signs = [b't="e"', b"t='e'", b"<f>", b"<f ", b"<f/", b":f>", b":f ", b":f/"]
    signs += [pattern % style for style in formats for pattern in (b's="%s"', b"s='%s'")]
    rewritten: dict[str, bytes] = {}
    for name in filter(_SHEET.fullmatch, archive.namelist()):
        markup = archive.read(name)
        if len(formats) > 50 or any(sign in markup for sign in signs):
            zero_is_a_filler = asks or not (calculated or _RESULT.search(markup))
            rewritten[name] = _CELL.sub(
                partial(_plain_cell, formats=formats, zero_is_a_filler=zero_is_a_filler), markup
            )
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
    elif kind == b"n" and _FORMULA.search(body) and (not value or (zero_is_a_filler and not value.strip(b"0."))):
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
