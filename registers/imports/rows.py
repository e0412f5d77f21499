"""Reads the rows under a header into values, and notes every cell that cannot be read."""

import unicodedata
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from registers.imports import dates, values
from registers.imports.batch import Batch, too_many_problems
from registers.imports.cells import UNCALCULATED, Cell, Unreadable, cell_at, is_error, shown
from registers.imports.headers import Bound, Layout
from registers.imports.notation import Notation
from registers.imports.numbers import read_number
from registers.imports.oddities import Oddities
from registers.imports.tables import ONE, OPERATOR, YEAR, Column, Meaning, Row
from registers.imports.totals import ZERO, RunningSums, check_total
from registers.imports.wide import measure_in
from registers.refusals import Problem

MAX_PROBLEMS = 1000  # in one sheet

_MOST_CODES_COMPARED = 10_000
_EMPTY = {"text": "", "code": "", "choice": "", "flag": False}
_PLAIN_READERS: dict[str, Callable[[Cell], Any]] = {
    "text": values.read_text,
    "vat": values.read_vat,
    "year": values.read_year,
    "flag": values.read_flag,
}


def read_rows(layout: Layout, notation: Notation, batch: Batch) -> Iterator[Row]:
    """The rows with nothing wrong. In the wide form each figure is a row, whose other numbers are absent."""
    problems, notices = layout.findings()
    batch.problems += problems
    batch.notices += notices
    if not (layout.spread and layout.spread.problems):
        rows = (_WideReader if layout.spread else _Reader)(layout, notation, batch).rows()
        yield from (row for row in rows if not problems)


class _Reader:
    def __init__(self, layout: Layout, notation: Notation, batch: Batch) -> None:
        self.layout, self.sheet, self.batch = layout, layout.sheet, batch
        # Numbers and months last, since they may look at the row's unit or year.
        self.bound = sorted(layout.bound, key=lambda bound: bound.meaning.column.kind in ("number", "month"))
        self.labels = [bound for bound in layout.bound if bound.meaning.column.kind != "number"]
        self.figures = {bound.position: bound for bound in layout.bound if bound not in self.labels}
        self.headers = {bound.meaning.column.field: bound.header for bound in layout.bound}
        self.blanks = {column.field: _EMPTY.get(column.kind) for column in layout.absent}
        self.oddities = Oddities(layout)
        self.marks = {position: notation.decimal_mark(layout, position) for position in self.oddities.known}
        self.month_first = notation.month_first(for_months=True)
        self.read_day = partial(dates.read_date, month_first=notation.month_first(for_months=False), needs_day=True)
        self.sums = RunningSums()
        self.operator: str | None = None
        self.number = self.failures = 0
        self.said: set[str] = set()
        self.months: dict[tuple[Cell, int | None], date] = {}
        self.codes: set[tuple[Column, str]] = set()
        self.spellings: dict[tuple[Column, str], str] = {}

    def rows(self) -> Iterator[Row]:
        closed, count = False, 0
        last: list[Cell] = []
        for number, cells in self.layout.body():
            self.number = number
            if self.failures >= MAX_PROBLEMS:
                self.batch.problems.append(too_many_problems(self.sheet.place))
                return
            if self.oddities.is_total(cells):
                self._check_totals(cells)
                closed, last = True, []
            elif remark := self.oddities.remark_in(cells, under_total=closed):
                self._say_once(_("«%(text)s» non fa parte della tabella e non viene letto."), remark)
                last = []
            elif count or not self.oddities.repeats_units(cells):
                closed, count, last = False, count + 1, cells
                if misfit := self.oddities.misfit(cells):
                    self._fail(misfit)
                else:
                    yield from self._read(cells)
        if not count:
            message = _("La tabella «%(table)s» ha l’intestazione ma nessuna riga.")
            self.batch.notices.append(Problem(message % {"table": self.layout.table.name}, self.sheet.place))
        elif last and self.oddities.looks_cut(self.number, last):
            self._fail(_("Il file sembra troncato qui. Se la riga è completa, aggiungi un a capo alla fine."))

    def _read(self, cells: list[Cell]) -> Iterator[Row]:
        failures = self.failures
        found = self._values(cells)
        if failures == self.failures:
            yield self._row(found, cells, self.headers)

    def _values(self, cells: list[Cell]) -> dict[str, Any]:
        found = self.blanks.copy()
        for bound in self.bound:
            column = bound.meaning.column
            try:
                found[column.field] = self._value(bound, cell_at(cells, bound.position), found)
            except Unreadable as error:
                self._fail(str(error), bound.header, error.code)
                self.sums.spoil((bound.position, bound.meaning))
        return found

    def _value(self, bound: Bound, cell: Cell, found: dict[str, Any]) -> Any:
        column = bound.meaning.column
        if cell == "":
            if column.needed or column is OPERATOR:
                raise Unreadable(_("La cella è vuota."))
            return _EMPTY.get(column.kind)
        if is_error(cell):
            raise Unreadable(values.error_message(cell))
        if column.kind == "code":
            return self._code(column, cell)
        if plain := _PLAIN_READERS.get(column.kind):
            return plain(cell)
        if column.kind == "choice":
            return values.read_choice(cell, column)
        if column.kind == "day":
            return self.read_day(cell)
        if column.kind == "month":
            return self._month(cell, found.get(YEAR.field))
        return self._figure(bound, cell, found)

    def _code(self, column: Column, cell: Cell) -> str:
        code = values.read_code(cell)
        if len(self.codes) < _MOST_CODES_COMPARED and (column, code) not in self.codes:
            self.codes.add((column, code))
            if self.spellings.setdefault((column, unicodedata.normalize("NFKC", code).casefold()), code) != code:
                self._say_once(_("«%(text)s» compare anche con altre maiuscole: sono due codici diversi."), code)
        return code

    def _figure(self, bound: Bound, cell: Cell, found: dict[str, Any]) -> Decimal:
        column, unit, factor = bound.meaning
        value = read_number(cell, self.marks[bound.position], found.get(column.unit_field) or unit)
        if column.additive:
            if (self.number, bound.position) in self.sheet.merged:
                raise Unreadable(_("La cella è unita a quella sopra: scrivi in ogni riga il suo valore."))
            self.sums.add((bound.position, bound.meaning), value)
        return value if factor == ONE else value * factor

    def _month(self, cell: Cell, year: int | None) -> date:
        if (cell, year) not in self.months:
            self.months[cell, year] = self._read_month(cell, year)
        return self.months[cell, year]

    def _read_month(self, cell: Cell, year: int | None) -> date:
        if year and (month := dates.month_number(cell)):
            return date(year, month, 1)
        day = dates.read_date(cell, month_first=self.month_first)
        if year and day.year != year:
            raise Unreadable(_("«%(text)s» non cade nell’anno della riga.") % {"text": shown(cell)})
        if 1 not in (day.day, (day + timedelta(1)).day):
            self._say_once(_("«%(text)s» e le altre date a metà mese valgono per il loro mese intero."), cell)
        elif self.month_first:
            self._say_once(
                _("«%(text)s» e le altre date sono lette all’americana, con il mese prima del giorno."), cell
            )
        return day.replace(day=1)

    def _row(self, found: dict[str, Any], cells: list[Cell], headers: dict[str, str]) -> Row:
        table, place = self.layout.table, self.sheet.at(self.number, headers)
        operator = found.pop(OPERATOR.field, None)
        if YEAR in table.implied:
            found.pop(YEAR.field, None)
        if operator:
            self.batch.named_operators.add(operator)
        elif not table.shared:
            operator = self.operator = self.operator or self.batch.operator()
        for bound in () if self.sheet.text else self.labels:
            column = bound.meaning.column
            if column.kind == "code" and isinstance(cell_at(cells, bound.position), Decimal):
                key = (operator, column.name, found[column.field])
                self.batch.numeric_codes.setdefault(key, place.column(bound.header))
        return Row(found, place, self.sheet, operator)

    def _check_totals(self, cells: list[Cell]) -> None:
        for bound in self.figures.values():
            self._check_total(bound, cell_at(cells, bound.position))

    def _check_total(self, bound: Bound, cell: Cell) -> None:
        if bound.meaning.column.additive and self._states_a_total(cell):
            try:
                self.sums.check((bound.position, bound.meaning), self._total(bound, cell))
            except Unreadable as error:
                self._fail(str(error), bound.header, error.code)

    def _states_a_total(self, cell: Cell) -> bool:
        if cell == UNCALCULATED:
            self._say_once(_("Il totale è una formula mai calcolata, quindi non viene controllato."), cell)
        return cell not in ("", UNCALCULATED)

    def _total(self, bound: Bound, cell: Cell) -> Decimal:
        if is_error(cell):
            raise Unreadable(values.error_message(cell))
        return read_number(cell, self.marks[bound.position], bound.meaning.unit)

    def _fail(self, message: str, header: str = "", code: str = Unreadable.code) -> None:
        place = self.sheet.at(self.number)
        self.batch.problems.append(Problem(message, place.column(header) if header else place, code=code))
        self.failures += 1

    def _say_once(self, message: str, cell: Cell) -> None:
        if message not in self.said:
            self.said.add(message)
            self.batch.notices.append(Problem(message % {"text": shown(cell)}, self.sheet.at(self.number)))


class _WideReader(_Reader):
    def __init__(self, layout: Layout, notation: Notation, batch: Batch) -> None:
        super().__init__(layout, notation, batch)
        self.measures: set[Meaning] = set()

    def _read(self, cells: list[Cell]) -> Iterator[Row]:
        failures = self.failures
        labels, measure = self._values(cells), self._measure(cells)
        if failures != self.failures:
            return
        year = labels.get(YEAR.field) or (self.layout.spread.year if self.layout.spread else None)
        sums: dict[Meaning, Decimal] = {}
        for position, header, month, own_measure in sorted(self.layout.month_columns, key=lambda c: c.month is None):
            cell, meaning = cell_at(cells, position), own_measure or measure
            if month is None and meaning:
                self.sums.add((position, meaning), sums.get(meaning, ZERO))
            if cell == "" or meaning is None:
                continue
            bound, column = Bound(position, header, meaning), meaning.column
            self.measures.add(meaning)
            try:
                if month is not None:
                    value = self._value(bound, cell, labels)
                    sums[meaning] = sums.get(meaning, ZERO) + value / meaning.factor
                    found = {**labels, "month": self._month(month, year), column.field: value}
                    yield self._row(found, cells, {**self.headers, "month": header, column.field: header})
                elif column.additive and failures == self.failures and self._states_a_total(cell):
                    check_total(self._total(bound, cell), [sums.get(meaning, ZERO)])
            except Unreadable as error:
                self._fail(str(error), header, error.code)
                self.sums.spoil((position, meaning))

    def _measure(self, cells: list[Cell]) -> Meaning | None:
        positions = self.layout.spread.measure_positions if self.layout.spread else []
        text = " ".join(str(cell_at(cells, position)) for position in positions)
        measure = measure_in(self.layout.table, text)
        if positions and not measure:
            names = " / ".join(column.name for column in self.layout.table.columns if column.kind == "number")
            message = _("«%(text)s» non dice che cosa contiene la riga: scrivi %(names)s.")
            self._fail(message % {"text": shown(text), "names": names}, shown(self.layout.header[1][positions[0]]))
        return measure

    def _check_totals(self, cells: list[Cell]) -> None:
        measure = measure_in(self.layout.table, " ".join(str(cell) for cell in cells if not _is_figure(cell)))
        if not measure and len(self.measures) == 1:
            [measure] = self.measures
        for position, header, month, own_measure in self.layout.month_columns:
            cell, meaning = cell_at(cells, position), own_measure or measure
            if meaning and (month is not None or not self.failures):
                self._check_total(Bound(position, header, meaning), cell)
            elif cell != "" and not meaning:
                self._say_once(_("Il totale non dice che cosa somma, quindi non viene controllato."), cell)


def _is_figure(cell: Cell) -> bool:
    return any(character.isdigit() for character in str(cell))
