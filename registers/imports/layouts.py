"""How a sheet holds a table: where its header is, and what each column means."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from itertools import dropwhile
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.imports import qualifiers
from registers.imports.cells import Cell, NumberedRow, cell_at, label_key
from registers.imports.models import ColumnMapping
from registers.imports.sheets import Sheet
from registers.imports.tables import Column, Meaning, Table
from registers.imports.wide import MonthColumn, Spread
from registers.refusals import Problem

COLUMNS = "columns"  # the code of a problem that choosing the columns can settle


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
    qualifiers: list[Bound] = field(default_factory=list)
    second_header: NumberedRow | None = None
    given: dict[Column, Cell] = field(default_factory=dict)  # for all the rows, by a title or the sheet's name
    stated_units: set[str] = field(default_factory=set)  # by the titles
    faults: list[str] = field(default_factory=list)  # of the header and the titles
    guessed: bool = False  # some heading is a usual one rather than ours
    mapping: ColumnMapping | None = None
    totalled: bool = False  # once read: it has a row of totals
    dismissed: set[int] = field(default_factory=set)  # unknown columns which the user has said change nothing

    @property
    def month_columns(self) -> list[MonthColumn]:
        return self.spread.months if self.spread else []

    @property
    def titles(self) -> list[list[Cell]]:
        return [cells for number, cells in self.sheet.top if number < self.header[0]]

    @property
    def absent(self) -> list[Column]:
        present = {*(bound.meaning.column for bound in self.bound), *self.given}
        spread = ("month", "number") if self.spread else ()
        return [column for column in self.table.columns if column not in present and column.kind not in spread]

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.absent if column.required]

    @property
    def last_header_row(self) -> int:
        return self.spread.last_header_row if self.spread else (self.second_header or self.header)[0]

    @cached_property
    def first_rows(self) -> list[list[Cell]]:
        return [cells for number, cells in self.sheet.top if number > self.last_header_row]

    def body(self) -> Iterator[NumberedRow]:
        """Without the header where a printed report repeats it."""
        last = self.last_header_row
        headers = [cells for number, cells in self.sheet.top if self.header[0] <= number <= last]
        return (row for row in dropwhile(lambda row: row[0] <= last, self.sheet.rows()) if row[1] not in headers)

    def findings(self) -> tuple[list[Problem], list[Problem]]:
        """The problems that keep the rows from being read, and the notices."""
        faults = [*(self.spread.problems if self.spread else ()), *self.faults]
        for column in self.missing:
            message = _("Nella tabella «%(table)s» manca la colonna «%(column)s».")
            faults.append(message % {"table": self.table.name, "column": column.name})
        first: dict[Column, Bound] = {}
        for bound in self.bound:
            if (twin := first.setdefault(bound.meaning.column, bound)) is not bound:
                message = _("Le colonne «%(one)s» e «%(other)s» dicono la stessa cosa: lasciane una.")
                faults.append(message % {"one": twin.header, "other": bound.header})
        notes = []
        for position, header in self.unknown.items():
            if position in self.dismissed:
                continue
            if fault := self._fault_of(position, header):
                faults.append(fault)
            else:
                message = _("La colonna «%(header)s» è sconosciuta nella tabella «%(table)s» e non viene letta.")
                notes.append(message % {"header": header, "table": self.table.name})
        if self.guessed and not faults:
            notes.insert(0, str(self))
        place = self.sheet.at(self.header[0])
        problems = [Problem(text, place, code=COLUMNS) for text in dict.fromkeys(faults)]
        return problems, [Problem(text, place, code=COLUMNS) for text in notes]

    def __str__(self) -> str:
        columns = ", ".join(f"{bound.header} → {bound.meaning.name}" for bound in (*self.bound, *self.qualifiers))
        return _("Letto come tabella «%(table)s»: %(columns)s.") % {"table": self.table.name, "columns": columns}

    def _fault_of(self, position: int, header: str) -> str:
        months = [column.position for column in self.month_columns]
        if months and (months[0] < position < months[-1] or any(map(str.isdigit, header))):
            return _("La colonna «%(header)s» è sconosciuta: se è un mese, scrivilo come gen-25.") % {"header": header}
        if self.table.adds_up and qualifiers.holds_other_amounts(
            header, (cell_at(row, position) for row in self.first_rows)
        ):
            message = _("La colonna «%(header)s» sembra contenere altri importi: riuniscili in una, con il segno.")
            return message % {"header": header}
        if not (meant := self._resembled(header)):
            return ""
        message = _("La colonna «%(header)s» è sconosciuta: se intendi «%(column)s», chiamala così.")
        if meant.unit:
            message = _(
                "La colonna «%(header)s» è sconosciuta: se intendi «%(column)s» e i valori sono in %(unit)s, "
                "chiamala così."
            )
        return message % {"header": header, "column": meant.name, "unit": meant.unit}

    @cached_property
    def _absent_by_key(self) -> dict[str, Column]:
        absent = [column for column in self.absent if column.decisive or not self.mapping]
        return {key: meaning.column for key, meaning in self.table.meanings.items() if meaning.column in absent}

    def _resembled(self, header: str) -> Column | None:
        """Passing over a misspelt optional column would change the result in silence."""
        absent, key = self._absent_by_key, label_key(header)
        close = get_close_matches(key, absent, 1, 0.8) or [
            name for name in absent if len(name) > 2 and key.startswith(name)
        ]
        return absent[close[0]] if close else None
