"""A table under construction, whose cells other formulas can point to."""

from collections.abc import Sequence
from typing import NamedTuple

from reporting.exports.tables import Column, Formula, Plain, Table, Value, plain
from reporting.exports.xlsx_file import FIRST_CAPTIONED_ROW, column_letters, missing_word, sheet_name


class Sheet:
    def __init__(self, title: str, caption: str, columns: Sequence[Column]) -> None:
        self.title, self.caption, self.columns = title, caption, columns
        self.rows: list[list[Value]] = []
        self.total: list[Value] = []
        self.places = {column.key: place for place, column in enumerate(columns)}
        self._letters, self._prefix = column_letters(columns), f"'{sheet_name(title)}'!"

    def add(self, **cells: Value) -> "Row":
        self.rows.append(self._in_order(cells))
        return Row(self, len(self.rows) - 1)

    def close(self, **cells: Value) -> None:
        self.total = self._in_order(cells)

    def _in_order(self, cells: dict[str, Value]) -> list[Value]:
        row: list[Value] = [None] * len(self.columns)
        for key, value in cells.items():
            row[self.places[key]] = value
        return row

    def address(self, key: str, place: int) -> str:
        return self._prefix + self._cell(key, place)

    def span(self, key: str, places: range | None = None) -> str:
        """Those rows of a column, or all. Sums go by range, never by matching a code, which may hold a wildcard."""
        places = range(len(self.rows)) if places is None else places
        return f"{self.address(key, places[0])}:{self._cell(key, places[-1])}"

    def sum(self, key: str, value: Plain, places: range | None = None) -> Formula:
        is_empty = not (self.rows if places is None else places)
        return Formula("0" if is_empty else f"SUM({self.span(key, places)})", value)

    def whole_sum(self, key: str, value: Plain, places: range) -> Formula:
        """No sum where a row has no figure."""
        span = self.span(key, places)
        return Formula(only_if(f"COUNT({span})=ROWS({span})", f"SUM({span})"), value)

    def closing(self, key: str) -> Formula:
        return Formula(self.address(key, len(self.rows)), plain(self.total[self.places[key]]))

    def _cell(self, key: str, place: int) -> str:
        return f"${self._letters[key]}${FIRST_CAPTIONED_ROW + place}"

    def table(self) -> Table:
        return Table(self.title, self.columns, self.rows, self.caption, self.total)


class Row(NamedTuple):
    sheet: Sheet
    place: int

    def link(self, key: str) -> Formula:
        """A formula that repeats this row's cell."""
        value = self.sheet.rows[self.place][self.sheet.places[key]]
        return Formula(self.sheet.address(key, self.place), plain(value))


def quoted(text: str) -> str:
    """One of our own words, as a string in a formula."""
    return '"' + text.replace('"', '""') + '"'


def only_if(condition: str, formula: str) -> str:
    return f"IF({condition},{formula},{quoted(missing_word())})"
