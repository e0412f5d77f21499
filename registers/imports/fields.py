"""Reads the cells of one sheet into values. A label is read once, however many rows repeat it."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache, partial
from typing import Any

from django.utils.translation import gettext as _

from registers.imports import dates, numbers, values
from registers.imports.batch import Batch
from registers.imports.cells import Cell, Percent, Unreadable, is_error, shown
from registers.imports.layouts import Bound, Layout
from registers.imports.moments import Moments
from registers.imports.notation import Notation
from registers.imports.tables import OPERATOR, Column
from registers.imports.wide import year_in_title

EMPTY = {"text": "", "code": "", "choice": "", "flag": False}

_MOST_REMEMBERED = 1 << 14
_MOST_CODES_COMPARED = 10_000
_PLAIN_READERS: dict[str, Callable[[Cell], Any]] = {
    "text": values.read_text,
    "vat": values.read_vat,
    "year": values.read_year,
    "flag": values.read_flag,
}
# Numbers that need none of `read_number`'s care, under each decimal mark.
_ORDINARY = {
    "": re.compile(r"-?[0-9]{1,13}").fullmatch,
    ".": re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,6})?").fullmatch,
    ",": re.compile(r"-?([0-9]{1,9}|[1-9][0-9]{0,2}(\.[0-9]{3}){1,2})(,[0-9]{1,6})?").fullmatch,
}
_SHAPE = str.maketrans("23456789", "11111111")

# Takes the cell, then the row's operator or, for a month, its year.
LabelReader = Callable[[Cell, Any], Any]
# Takes the cell, and the unit that it may repeat.
FigureReader = Callable[[Cell, str], Decimal | None]


class Fields:
    def __init__(self, layout: Layout, notation: Notation, batch: Batch, say: Callable[[str, Cell], None]) -> None:
        self.layout, self.notation, self.batch, self.say = layout, notation, batch, say
        self.title_year = year_in_title(layout.sheet, len(layout.titles))
        self.moments = cache(self._moments)
        self.figure_reader = cache(self._figure_reader)
        self._spellings: dict[tuple[Column, str], str] = {}

    def _moments(self, position: int) -> Moments:
        """-1 is the header of the wide form."""
        headings = [column.month for column in self.layout.month_columns if column.month]
        cells = headings if position < 0 else self.notation.moments[self.layout, position]
        return Moments(cells, self.notation, self.say)

    def label_reader(self, bound: Bound) -> LabelReader:
        return lru_cache(_MOST_REMEMBERED, typed=True)(partial(self._label, bound))

    def _label(self, bound: Bound, cell: Cell, context: Any) -> Any:
        column = bound.meaning.column
        if not _holds_something(cell, column):
            return EMPTY.get(column.kind)
        if column.kind == "month":
            return self.month(bound.position, cell, context)
        if column.kind == "day":
            return self.moments(bound.position).day(cell)
        if plain := _PLAIN_READERS.get(column.kind):
            return plain(cell)
        vocabulary = self.batch.vocabulary(context) if column.refers or column.decisive else None
        if column.kind == "choice":
            return vocabulary.choice(column, bound.header, cell) if vocabulary else values.read_choice(cell, column)
        return vocabulary.code(column, bound.header, cell) if vocabulary and column.refers else self._code(column, cell)

    def month(self, position: int, cell: Cell, year: int | None) -> date:
        if not year and self.layout.table.adds_up and dates.month_number(cell):
            year = self.title_year
        return self.moments(position).month(cell, year)

    def _code(self, column: Column, cell: Cell) -> str:
        code, spellings = values.read_code(cell), self._spellings
        if len(spellings) < _MOST_CODES_COMPARED:
            first = spellings.setdefault((column, unicodedata.normalize("NFKC", code).casefold()), code)
            if first != code:
                self.say(_("«%(text)s» compare anche con altre maiuscole: sono due codici diversi."), code)
        return code

    def _needs_care(self, column: Column) -> bool:
        return (self.layout, column) in self.notation.contrary or column.unit == "%"

    def ordinary_figures(self, position: int, column: Column, cells: Sequence[Any]) -> list[Decimal] | None:
        """What `figure_reader` gives for each cell, if all are ordinary. A column has few shapes."""
        if self._needs_care(column) or set(map(type, cells)) != {str}:
            return None
        mark, text = self.notation.decimal_mark(self.layout, position), "\n".join(cells)
        shapes = text.translate(_SHAPE).split("\n")
        if len(shapes) != len(cells) or not all(map(_ORDINARY[mark], set(shapes))):
            return None
        figures = list(map(Decimal, _with_point(text, mark).split("\n")))
        return [figure or abs(figure) for figure in figures] if "-0" in text else figures

    def _figure_reader(self, position: int, column: Column) -> FigureReader:
        mark = self.notation.decimal_mark(self.layout, position)
        contrary = (self.layout, column) in self.notation.contrary
        is_ordinary, careful = _ORDINARY[mark], self._needs_care(column)

        def read(cell: Cell, unit: str) -> Decimal | None:
            if type(cell) is str and not careful and is_ordinary(cell):
                value = Decimal(_with_point(cell, mark))
                return value or abs(value)
            if not _holds_something(cell, column):
                return None
            written = numbers.parse(cell) if contrary and isinstance(cell, str) else None
            own_mark = {".": ",", ",": "."}.get(mark, "") if written and written.is_ambiguous else mark
            value = numbers.read_number(cell, own_mark, unit)
            if column.unit == "%" and 0 < value < 1 and not (isinstance(cell, Percent) or "%" in str(cell)):
                message = _("«%(text)s» sembra una frazione: scrivi l’aliquota in percentuale, cioè %(percent)s.")
                raise Unreadable(message % {"text": shown(cell), "percent": f"{value.scaleb(2):f}"})
            return value

        return lru_cache(256, typed=True)(read) if column.unit == "%" else read


def _with_point(text: str, mark: str) -> str:
    return text.replace(".", "").replace(",", ".") if mark == "," else text


def _holds_something(cell: Cell, column: Column) -> bool:
    """Raises where it must, or where it holds an error."""
    if cell == "":
        if column.needed or column is OPERATOR:
            raise Unreadable(_("La cella è vuota."))
        return False
    if is_error(cell):
        raise Unreadable(values.error_message(cell))
    return True
