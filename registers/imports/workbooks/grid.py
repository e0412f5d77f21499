"""One sheet's cells, as each format's reader hands them over."""

import re
from dataclasses import dataclass, field
from decimal import Decimal

from registers.imports.cells import MAX_CELLS, MAX_ROWS, Cell, Percent


class TooLarge(Exception):
    pass


class Encrypted(Exception):
    pass


@dataclass
class Grid:
    name: str
    hidden: bool
    rows: dict[int, list[Cell]] = field(default_factory=dict)  # by row number, from 1; no empty row
    merged: set[tuple[int, int]] = field(default_factory=set)  # row number and column index of each repeated cell
    size: int = 0

    def add(self, number: int, cells: list[Cell]) -> None:
        while cells and cells[-1] == "":
            cells.pop()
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
    """`%`, or the zeros that pad a code, or nothing where the format leaves the number's meaning alone."""
    if re.fullmatch("00+", code):
        return code
    return "%" if "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", code) else ""


def number_cell(value: float, format_: str = "") -> Cell:
    """Fifteen digits are what a spreadsheet keeps and shows: the rest is the float's noise."""
    number = Decimal(f"{value:.15g}")
    if not number.is_finite():
        return "#NUM!"
    if format_ == "%":
        return Percent(f"{number.scaleb(2):f}")
    if format_ and number >= 0 and number == int(number):
        return str(int(number)).zfill(len(format_))
    return number
