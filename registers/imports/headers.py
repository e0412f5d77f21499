"""Finds a sheet's header, and with it the table that the sheet holds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from itertools import dropwhile
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.imports.cells import Cell, NumberedRow, cell_at, label_key, shown
from registers.imports.sheets import Sheet
from registers.imports.tables import Column, Meaning, Table
from registers.imports.wide import MonthColumn, Spread, find_spread
from registers.refusals import Problem


class Bound(NamedTuple):
    """A column of the table, where the sheet has it."""

    position: int
    header: str
    meaning: Meaning


@dataclass(eq=False)
class Layout:
    sheet: Sheet
    table: Table
    header: NumberedRow
    bound: list[Bound] = field(default_factory=list)
    unknown: dict[int, str] = field(default_factory=dict)  # by position
    spread: Spread | None = None  # in the wide form

    @property
    def month_columns(self) -> list[MonthColumn]:
        return self.spread.months if self.spread else []

    @cached_property
    def absent(self) -> list[Column]:
        present = {bound.meaning.column for bound in self.bound}
        spread = ("month", "number") if self.spread else ()
        return [column for column in self.table.columns if column not in present and column.kind not in spread]

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.absent if column.required]

    def body(self) -> Iterator[NumberedRow]:
        """Without the header where a printed report repeats it."""
        last = self.spread.last_header_row if self.spread else self.header[0]
        rows = dropwhile(lambda row: row[0] <= last, self.sheet.rows())
        return (row for row in rows if row[1] != self.header[1])

    def findings(self) -> tuple[list[Problem], list[Problem]]:
        """The problems that keep the rows from being read, and the notices."""
        place, table = self.sheet.at(self.header[0]), self.table.name
        problems = [Problem(text, place) for text in self.spread.problems] if self.spread else []
        notices = []
        for column in self.missing:
            message = _("Nella tabella «%(table)s» manca la colonna «%(column)s».")
            problems.append(Problem(message % {"table": table, "column": column.name}, place))
        first: dict[Column, Bound] = {}
        for bound in self.bound:
            if (twin := first.setdefault(bound.meaning.column, bound)) is not bound:
                message = _("Le colonne «%(one)s» e «%(other)s» dicono la stessa cosa: lasciane una.")
                problems.append(Problem(message % {"one": twin.header, "other": bound.header}, place))
        months = [column.position for column in self.month_columns]
        for position, header in self.unknown.items():
            if months and (months[0] < position < months[-1] or any(map(str.isdigit, header))):
                message = _("La colonna «%(header)s» è sconosciuta: se è un mese, scrivilo come gen-25.")
                problems.append(Problem(message % {"header": header}, place))
            elif meant := self._resembled(header):
                message = _("La colonna «%(header)s» è sconosciuta: se intendi «%(column)s», chiamala così.")
                if meant.unit:
                    message = _(
                        "La colonna «%(header)s» è sconosciuta: se intendi «%(column)s» e i valori sono in %(unit)s, "
                        "chiamala così."
                    )
                problems.append(Problem(message % {"header": header, "column": meant.name, "unit": meant.unit}, place))
            else:
                message = _("La colonna «%(header)s» è sconosciuta nella tabella «%(table)s» e non viene letta.")
                notices.append(Problem(message % {"header": header, "table": table}, place))
        return problems, notices

    def _resembled(self, header: str) -> Column | None:
        """Passing over a misspelt optional column would change the result in silence."""
        meanings = self.table.meanings.items()
        absent = {key: meaning.column for key, meaning in meanings if meaning.column in self.absent}
        key = label_key(header)
        close = get_close_matches(key, absent, 1, 0.8) or [
            name for name in absent if len(name) > 2 and key.startswith(name)
        ]
        return absent[close[0]] if close else None


def find_layout(sheet: Sheet, tables: Iterable[Table]) -> Layout | None:
    """The table and header that fit best, perhaps with columns `missing`; `None` if nothing comes near."""
    layouts = [_layout(sheet, table, index) for table in tables for index in range(len(sheet.top))]
    return max((layout for layout in layouts if layout and _is_near(layout)), key=_fit, default=None)


def _is_near(layout: Layout) -> bool:
    found = len(layout.bound)
    return not layout.missing or (len(layout.missing) <= found and len(layout.unknown) <= 3 * found)


def _fit(layout: Layout) -> tuple[bool, int, int]:
    return not layout.missing, len(layout.bound) - len(layout.missing), -layout.header[0]


def _meaning(table: Table, header: str, below: Cell) -> Meaning | None:
    """`Calore` may have its `kWh` in the next row."""
    if meaning := table.meanings.get(label_key(header)):
        return meaning
    meaning = table.meanings.get(label_key(header) + label_key(str(below)))
    return meaning if meaning and meaning.unit and label_key(meaning.unit) == label_key(str(below)) else None


def _layout(sheet: Sheet, table: Table, index: int) -> Layout | None:
    cells = sheet.top[index][1]
    layout = Layout(sheet, table, sheet.top[index])
    below = sheet.top[index + 1][1] if index + 1 < len(sheet.top) else []
    for position, cell in enumerate(cells):
        if isinstance(cell, str) and cell and (meaning := _meaning(table, cell, cell_at(below, position))):
            layout.bound.append(Bound(position, shown(cell), meaning))
    if not layout.bound:
        return None
    if table.wide and not any(bound.meaning.column.kind == "month" for bound in layout.bound):
        keys = [bound for bound in layout.bound if bound.meaning.column.kind != "number"]
        if spread := find_spread(sheet, table, index, {bound.position: bound.meaning.column for bound in keys}):
            layout.bound, layout.spread = keys, spread
    taken = {bound.position for bound in layout.bound} | (layout.spread.positions if layout.spread else set())
    layout.unknown = {at: shown(cell) for at, cell in enumerate(cells) if cell != "" and at not in taken}
    return layout if len(layout.bound) > 1 or layout.spread or not layout.missing else None
