"""A file as sheets of numbered rows. Its format is told by content, never by name."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import IO, Literal

from django.utils.translation import gettext as _

from registers.documents.store import Upload
from registers.imports.cells import MAX_FILE_BYTES, NumberedRow, shown
from registers.imports.delimited import Delimited, encoding_by_start
from registers.imports.workbooks.launch import read_grids, refusal_of
from registers.invoices.reading.documents import Unreadable
from registers.invoices.reading.zips import Zip
from registers.refusals import Problem, Refused

TOP_ROWS = 50  # how far down a header may be

Format = Literal["csv", "xlsx", "xls", "ods"]


class Place(str):
    """Where a row is. It knows the user's own header for each field, so that any problem can name the column."""

    __slots__ = ("headers",)
    headers: Mapping[str, str]

    def column(self, header: str) -> "CellPlace":
        place = CellPlace(_("%(row)s, colonna «%(column)s»") % {"row": self, "column": header})
        place.row = self
        return place


class CellPlace(str):
    row: Place


def row_of(problem: Problem) -> str:
    return problem.place.row if isinstance(problem.place, CellPlace) else problem.place


def with_column(problem: Problem) -> Problem:
    """For a problem that `record` found in an imported row."""
    place = problem.place
    if isinstance(place, Place) and problem.field in place.headers:
        return replace(problem, place=place.column(place.headers[problem.field]))
    return problem


@dataclass(eq=False)
class Sheet:
    upload: Upload
    rows: Callable[[], Iterable[NumberedRow]]  # those that are not empty; each call starts again
    name: str = ""
    hidden: bool = False
    merged: Collection[tuple[int, int]] = ()  # row number and column index of the cells that repeat the one above
    text: Delimited | None = None

    @cached_property
    def top(self) -> list[NumberedRow]:
        return list(islice(self.rows(), TOP_ROWS))

    @cached_property
    def place(self) -> str:
        if not self.name:
            return self.upload.name
        return _("%(file)s, foglio «%(sheet)s»") % {"file": self.upload.name, "sheet": shown(self.name)}

    @cached_property
    def _row_place(self) -> str:
        return _("%(sheet)s, riga %(row)s")

    def at(self, row: int, headers: Mapping[str, str] | None = None) -> Place:
        place = Place(self._row_place % {"sheet": self.place, "row": row})
        place.headers = headers or {}
        return place


def format_of(upload: Upload) -> Format | None:
    """`None` for what is no table: XML, a signed file, an archive, a PDF."""
    with upload.open() as stream:
        start = stream.read(4096)
        if start.startswith(b"PK"):
            names = _first_members(stream)
            if "xl/workbook.xml" in names or (not names and re.search(rb"xl/|\[Content_Types]|_rels/", start)):
                return "xlsx"
            if b"opendocument.spreadsheet" in start[:200] or {"mimetype", "content.xml"} <= set(names):
                return "ods"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    text = start.decode(encoding_by_start(start) or "cp1252", "replace").lstrip()
    other = re.match(r"<|%PDF|PK[\x03\x05]|-----BEGIN|(MI|PD94|77u/)[A-Za-z0-9+/]{50}", text)
    return None if other or len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:200])) > 2 else "csv"


def _first_members(stream: IO[bytes]) -> list[str]:
    """A workbook has few; an archive of invoices may have a million."""
    try:
        return [entry.name for entry in islice(Zip(stream), 5000)]
    except Unreadable:
        return []


def read_sheets(upload: Upload) -> list[Sheet]:
    """The sheets that hold something. Raises `Refused`, as may a text's `rows`."""
    format_ = format_of(upload)
    if format_ is None:
        message = _("Non è una tabella CSV, XLSX, XLS o ODS, né una fattura elettronica.")
        raise Refused([Problem(message, upload.name)])
    if upload.size > MAX_FILE_BYTES:
        message = _("Il file supera il limite di %(megabytes)s MB: dividilo in più file.")
        raise Refused([Problem(message % {"megabytes": MAX_FILE_BYTES // 2**20}, upload.name)])
    if format_ == "csv":
        text = Delimited.of(upload)
        sheets = [Sheet(upload, text.rows, text=text)]
    else:
        grids = read_grids(upload, format_)
        sheets = [Sheet(upload, grid.rows.items, grid.name, grid.hidden, grid.merged) for grid in grids]
    if filled := [sheet for sheet in sheets if sheet.top]:
        return filled
    raise Refused([Problem(_("Il file è vuoto.") if sheets else refusal_of("damaged"), upload.name)])
