"""One sheet's cells, as each format's reader hands them over."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal

from registers.imports.cells import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Cell, Percent, Yearless

NO_YEAR = "d-m"


class TooLarge(Exception):
    pass


class Encrypted(Exception):
    pass


class NoTable(Exception):
    pass


@dataclass
class Grid:
    name: str
    hidden: bool
    rows: dict[int, list[Cell]] = field(default_factory=dict)  # by row number, from 1; no empty row
    merged: set[tuple[int, int]] = field(default_factory=set)  # row number and column index of each repeated cell
    size: int = 0
    hidden_rows: set[int] = field(default_factory=set)

    def add(self, number: int, cells: list[Cell]) -> None:
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise TooLarge
        if cells:
            self._grow(len(cells))
            self.rows[number] = cells

    def merge_down(self, first: int, last: int, column: int) -> None:
        """A cell merged over several rows holds for each of them."""
        top = self.rows.get(first, [])
        if column >= len(top) or top[column] == "":
            return
        self._grow(last - first)
        for number in range(first + 1, last + 1):
            if cells := self.rows.get(number):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = top[column]
                self.merged.add((number, column))

    def _grow(self, cells: int) -> None:
        self.size += cells
        if self.size > MAX_CELLS or len(self.rows) > MAX_ROWS:
            raise TooLarge


def telling_format(code: str) -> str:
    """`%`, the zeros that pad a code, `NO_YEAR`, or nothing where the format leaves the number's meaning alone."""
    if re.fullmatch("00+", code):
        return code
    plain = re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", code[:300]).lower()
    if re.fullmatch(r"(d{1,2}\W*m{1,4}|m{1,4}\W*d{1,2})(;@)?", plain):
        return NO_YEAR
    return "%" if "%" in plain else ""


def moment_cell(moment: datetime, format_: str = "") -> Cell:
    """The time matters only where it may be Rome's midnight in UTC, which is the next day."""
    if moment.time() in (time(22), time(23)):
        return moment.isoformat(" ")
    return (Yearless if format_ == NO_YEAR else date)(moment.year, moment.month, moment.day)


def number_cell(value: float, format_: str = "") -> Cell:
    """Fifteen digits are what a spreadsheet keeps and shows: the rest is the float's noise."""
    number = Decimal(f"{value:.15g}")
    if not number.is_finite():
        return "#NUM!"
    if format_ == "%":
        return Percent(f"{number.scaleb(2):f}")
    if format_.startswith("0") and number >= 0 and number == int(number):
        return str(int(number)).zfill(len(format_))
    return number
