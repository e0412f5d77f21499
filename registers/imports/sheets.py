"""A file as sheets of numbered rows."""

import csv
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.imports.cells import MAX_COLUMNS, MAX_FILE_BYTES, Cell, NumberedRow, is_rule, shown
from registers.imports.delimited import Delimited, separator_of, too_many_columns
from registers.imports.formats import foreign_format, format_of
from registers.imports.workbooks.grid import Grid
from registers.imports.workbooks.launch import read_grids, refusal_of
from registers.refusals import Problem, Refused

TOP_ROWS = 50  # how far down a header may be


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
    hidden_rows: Collection[int] = ()  # by a filter or by hand; they are read all the same

    @cached_property
    def top(self) -> list[NumberedRow]:
        return list(islice((row for row in self.rows() if not is_rule(row[1])), TOP_ROWS))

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


def read_sheets(upload: Upload) -> list[Sheet]:
    """The sheets that hold something. Raises `Refused`, as may a text's `rows`."""
    format_ = format_of(upload)
    if format_ is None or format_ == "foreign":
        raise Refused([Problem(foreign_format(upload), upload.name)])
    if upload.size > MAX_FILE_BYTES:
        message = _("Il file supera il limite di %(megabytes)s MB: dividilo in più file.")
        raise Refused([Problem(message % {"megabytes": MAX_FILE_BYTES // 2**20}, upload.name)])
    if format_ == "csv":
        text = Delimited.of(upload)
        sheets = [Sheet(upload, text.rows, text=text)]
    else:
        sheets = [_sheet(upload, grid) for grid in read_grids(upload, format_)]
    if filled := [sheet for sheet in sheets if sheet.top]:
        return filled
    raise Refused([Problem(_("Il file è vuoto.") if sheets else refusal_of("damaged"), upload.name)])


def _sheet(upload: Upload, grid: Grid) -> Sheet:
    hidden_rows = grid.hidden_rows & grid.rows.keys()
    sheet = Sheet(upload, grid.rows.items, grid.name, grid.hidden, grid.merged, hidden_rows=hidden_rows)
    if all(len(cells) == 1 and isinstance(cells[0], str) for cells in grid.rows.values()):
        # A CSV opened with the wrong separator, then saved as a workbook.
        lines = {number: " ".join(str(cells[0])[:100_000].splitlines()) for number, cells in grid.rows.items()}
        separator = separator_of([line[:2000] for line in islice(lines.values(), TOP_ROWS)])
        for number, line in lines.items():
            cells: list[Cell] = [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]
            if len(cells) > MAX_COLUMNS:
                raise Refused([Problem(too_many_columns(), sheet.at(number))])
            grid.rows[number] = cells
    return sheet
