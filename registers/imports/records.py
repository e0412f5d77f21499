"""Reads one row of cells into the values of one or, in the wide form, several rows, and keeps their sums."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cache, partial
from typing import Any

from django.utils.translation import gettext as _

from registers.imports import titles, values
from registers.imports.batch import Batch
from registers.imports.cells import UNCALCULATED, Cell, Unreadable, is_error, label_key, shown
from registers.imports.effects import NONE, Effect, Effects, Misread
from registers.imports.fields import EMPTY, Fields
from registers.imports.layouts import Bound, Layout
from registers.imports.notation import Notation
from registers.imports.qualifiers import PLUS, VOID
from registers.imports.remarks import Remarks
from registers.imports.tables import OPERATOR, YEAR, Column, Meaning
from registers.imports.totals import ZERO, RunningSums, check_total
from registers.imports.units import ONE
from registers.imports.wide import measure_in

Record = tuple[dict[str, Any], dict[str, str]]  # the values and the user's headers, by field
Addend = tuple[tuple[int, Meaning], Decimal]  # a figure as written and signed, and the sum that it goes into

_CANCELLED = re.compile("annull|cancel|eliminat|revocat|stornat|void", re.IGNORECASE)


class LongForm:
    def __init__(self, layout: Layout, notation: Notation, batch: Batch, remarks: Remarks) -> None:
        self.layout, self.batch, self.remarks = layout, batch, remarks
        self.fields, self.effects = Fields(layout, notation, batch, remarks.say_once), Effects(layout, batch)
        self.sums = RunningSums()
        self.headers = {bound.meaning.column.field: bound.header for bound in layout.bound}
        self.headers |= {column.field: column.name for column in layout.given}
        self.figures = [bound for bound in layout.bound if bound.meaning.column.kind == "number"]
        self.operator: str | None = None  # of the row
        self.effect = NONE  # of the row
        self.addends: list[Addend] = []  # of the row
        self.blanks = {column.field: EMPTY.get(column.kind) for column in layout.absent}
        self._given = dict(layout.given)
        self.own_operator = cache(lambda: None if layout.table.shared else batch.operator())
        self.implies_year = YEAR in layout.table.implied
        # The operator first and months last, since the others may look at the row's operator or year.
        labels = [bound for bound in layout.bound if bound not in self.figures]
        labels += [Bound(-1, column.name, Meaning(column)) for column in layout.given]
        labels.sort(key=lambda bound: (bound.meaning.column is not OPERATOR, bound.meaning.column.kind == "month"))
        self.labels = [(*bound[:2], bound.meaning.column, self.fields.label_reader(bound)) for bound in labels]
        self.names_operator = any(bound.meaning.column.field == OPERATOR.field for bound in labels)

    def give(self, given: dict[Column, Cell]) -> None:
        """A heading between the rows starts another network or month."""
        self._given |= given

    def read(self, cells: list[Cell]) -> list[Record]:
        found = self._start(cells)
        if found is None:
            return []
        for bound in self.figures:
            found[bound.meaning.column.field] = self._figure(bound, cells[bound.position], found)
        return [(found, self.headers)]

    def _start(self, cells: list[Cell]) -> dict[str, Any] | None:
        """The labels; `None` if the row's status leaves it out."""
        self.addends = []
        operator = self.operator = None if self.names_operator else self.own_operator()
        if self.layout.qualifiers:
            self.effect = self._effect(cells)
            if self.effect.left_out:
                return None
        found = self.blanks.copy()
        for position, header, column, read in self.labels:
            cell = cells[position] if position >= 0 else self._given[column]
            try:
                value = read(cell, found.get("year") if column.kind == "month" else operator)
            except Unreadable as error:
                self.remarks.fail(str(error), header, error.code)
                continue
            if column.field == "operator":
                operator = self.operator = value
                self.batch.named_operators.add(value)
            else:
                found[column.field] = value
        if not self.layout.spread and self.implies_year:
            found.pop(YEAR.field, None)
        return found

    def is_cancelled(self) -> bool:
        """Of a row that is left out: it was issued and then withdrawn, and is no draft or budget."""
        flags = tuple(f"{bound.header}: " for bound in self.layout.qualifiers if bound.meaning.column is VOID)
        return self.effect.left_out.startswith(flags) or bool(_CANCELLED.search(self.effect.left_out))

    def labels_in(self, cells: list[Cell]) -> dict[str, Any]:
        """Of a row that is left out, and so has no faults: those of its document that can be read."""
        found = {}
        for position, _header, column, read in self.labels:
            if column.carried and position >= 0:
                with suppress(Unreadable):
                    found[column.field] = read(cells[position], self.operator)
        return found

    def _effect(self, cells: list[Cell]) -> Effect:
        try:
            return self.effects.of(cells, self.operator or self.batch.chosen_operator)
        except Misread as misread:
            self.remarks.fail(str(misread.error), misread.header, misread.error.code)
            self.sums.spoil_all()
            return NONE

    def _figure(self, bound: Bound, cell: Cell, found: dict[str, Any]) -> Decimal | None:
        position, header, meaning = bound
        column, effect = meaning.column, self.effect
        try:
            own = self.effects.meaning(meaning, effect.unit) if column.additive and self.layout.qualifiers else meaning
            value = self.fields.figure_reader(position, column)(cell, found.get(column.unit_field) or own.unit)
            if value is None:
                return None
            if effect.sign != PLUS and (column.additive or column.signed):
                value = self.effects.signed(value, effect.sign, column)
            if column.additive:
                if self.layout.sheet.merged and (self.remarks.number, position) in self.layout.sheet.merged:
                    raise Unreadable(_("La cella è unita a quella sopra: scrivi in ogni riga il suo valore."))
                self.addends.append(((position, meaning), value))
            return value if own.factor is ONE else value * own.factor
        except Unreadable as error:
            self.remarks.fail(str(error), header, error.code)
            self.sums.spoil((position, meaning))
            return None

    def totals_in(self, cells: list[Cell]) -> list[tuple[Bound, Cell]]:
        additive = (bound for bound in self.figures if bound.meaning.column.additive)
        return [(bound, cells[bound.position]) for bound in additive if cells[bound.position] != ""]

    def check_totals(self, cells: list[Cell], explanation: str = "") -> None:
        for bound, cell in self.totals_in(cells):
            if cell == UNCALCULATED:
                self.remarks.say_once(_("Il totale è una formula mai calcolata, quindi non viene controllato."), cell)
                continue
            try:
                self.sums.check((bound.position, bound.meaning), self._total(bound, cell))
            except Unreadable as error:
                self.remarks.fail(f"{error} {explanation}".strip(), bound.header, error.code)

    def adds_up(self, cells: list[Cell]) -> bool:
        """Whether the row's figures are the sums of those above."""
        try:
            totals = [((bound.position, bound.meaning), self._total(bound, c)) for bound, c in self.totals_in(cells)]
        except Unreadable:
            return False
        return any(total for _key, total in totals) and all(self.sums.gives(*total) for total in totals)

    def _total(self, bound: Bound, cell: Cell) -> Decimal:
        if is_error(cell):
            raise Unreadable(values.error_message(cell))
        return self.fields.figure_reader(bound.position, bound.meaning.column)(cell, bound.meaning.unit) or ZERO


class WideForm(LongForm):
    """Each figure is a row, whose other numbers are absent."""

    def __init__(self, layout: Layout, notation: Notation, batch: Batch, remarks: Remarks) -> None:
        super().__init__(layout, notation, batch, remarks)
        assert layout.spread
        self.spread = layout.spread
        self.measures: set[Meaning] = set()
        self._columns = sorted(layout.month_columns, key=lambda column: column.month is None)
        self._month = cache(partial(self.fields.month, -1))
        self._restated = cache(partial(titles.restated, layout))
        self._headers = cache(lambda header, field: {**self.headers, "month": header, field: header})

    def read(self, cells: list[Cell]) -> list[Record]:
        failures = self.remarks.failures
        labels = self._start(cells)
        if labels is None:
            return []
        year, measure = labels.pop(YEAR.field, None) or self.spread.year, self._measure(cells)
        records: list[Record] = []
        sums: dict[Meaning, Decimal] = {}
        for position, header, month, own_measure in self._columns:
            if not (stated := own_measure or measure):
                continue
            cell, bound = cells[position], Bound(position, header, self._restated(stated))
            meaning, field = bound.meaning, bound.meaning.column.field
            if month is None:
                self.addends.append(((position, meaning), sums.get(meaning, ZERO)))
                if failures == self.remarks.failures and meaning.column.additive and self.effect.sign == PLUS:
                    self._check_row(bound, cell, sums.get(meaning, ZERO))
            elif cell != "" and (value := self._figure(bound, cell, labels)) is not None:
                self.measures.add(stated)
                sums[meaning] = sums.get(meaning, ZERO) + (self.addends[-1][1] if meaning.column.additive else 0)
                found = {**labels, "month": self._month_of(month, year, header), field: value}
                records.append((found, self._headers(header, field)))
        return records

    def _month_of(self, cell: Cell, year: int | None, header: str) -> date | None:
        try:
            return self._month(cell, year)
        except Unreadable as error:
            self.remarks.fail(str(error), header, error.code)
            return None

    def _check_row(self, bound: Bound, cell: Cell, total: Decimal) -> None:
        try:
            if cell not in ("", UNCALCULATED):
                check_total(self._total(bound, cell), [total])
        except Unreadable as error:
            self.remarks.fail(str(error), bound.header, error.code)
            self.sums.spoil((bound.position, bound.meaning))

    def _measure(self, cells: list[Cell]) -> Meaning | None:
        positions = self.spread.measure_positions
        text = " ".join(str(cells[position]) for position in positions)
        measure = measure_in(self.layout.table, text)
        if positions and not measure:
            names = " / ".join(column.name for column in self.layout.table.columns if column.kind == "number")
            message = _("«%(text)s» non dice che cosa contiene la riga: scrivi %(names)s.")
            header = self.layout.header[1][positions[0]]
            self.remarks.fail(message % {"text": shown(text), "names": names}, shown(header))
        return measure

    def totals_in(self, cells: list[Cell]) -> list[tuple[Bound, Cell]]:
        measure = measure_in(self.layout.table, " ".join(str(cell) for cell in cells if _is_word(cell)))
        if not measure and len(self.measures) == 1:
            [measure] = self.measures
        totals = []
        for position, header, month, own_measure in self.spread.months:
            cell, meaning = cells[position], own_measure or measure
            if cell != "" and not meaning:
                self.remarks.say_once(_("Il totale non dice che cosa somma, quindi non viene controllato."), cell)
            elif cell != "" and meaning and meaning.column.additive and (month or not self.remarks.failures):
                totals.append((Bound(position, header, self._restated(meaning)), cell))
        return totals


def _is_word(cell: Cell) -> bool:
    return bool(label_key(str(cell))) and not re.search("[0-9]", str(cell))
