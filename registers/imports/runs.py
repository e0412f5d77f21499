"""Reads many ordinary rows at once, column by column. Wherever anything is unusual, each row is read by itself."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress, islice, repeat
from typing import Any, Self

from registers.imports.cells import Cell, NumberedRow, Unreadable, is_rule
from registers.imports.layouts import Bound
from registers.imports.oddities import Oddities, says_total
from registers.imports.records import LongForm
from registers.imports.sheets import Sheet
from registers.imports.tables import YEAR, Row
from registers.imports.units import ONE
from registers.refusals import Refused

RUN = 1000  # rows
SHORTEST = 100  # fewer are not worth it

Columns = list[tuple[Cell, ...]]


@dataclass(frozen=True)
class Run:
    """What would be a `Row` for each of these lines of a sheet."""

    values: dict[str, list[Any]]  # by field
    numbers: list[int]
    sheet: Sheet
    headers: Mapping[str, str]
    operator: str | None
    addends: dict[Hashable, list[Any]]  # the figures as written, by the running sum that they go into

    def rows(self) -> Iterator[Row]:
        values = map(dict, map(zip, repeat(list(self.values)), zip(*self.values.values(), strict=True)))
        places = map(self.sheet.at, self.numbers, repeat(self.headers))
        return map(Row, values, places, repeat(self.sheet), repeat(self.operator))

    def only(self, wanted: list[bool]) -> Self:
        def kept(columns: dict[Any, list[Any]]) -> dict[Any, list[Any]]:
            return {name: list(compress(own, wanted)) for name, own in columns.items()}

        numbers = list(compress(self.numbers, wanted))
        return replace(self, values=kept(self.values), numbers=numbers, addends=kept(self.addends))


def in_turn(body: Iterator[NumberedRow]) -> Iterator[list[NumberedRow]]:
    """A run's worth at a time. The rows before a line that cannot be read still have their own faults told."""
    while True:
        some: list[NumberedRow] = []
        try:
            some += islice(body, RUN)
        except Refused:
            yield some
            raise
        if not some:
            return
        yield some


def ordinary_columns(rows: Sequence[NumberedRow], oddities: Oddities) -> Columns | None:
    """If every row is one of data, whole, with no word of a total and nothing left to the row above."""
    cells = [own for _number, own in rows]
    if len(set(map(len, cells))) > 1 or len(cells[0]) < oddities.width or any(map(is_rule, cells)):
        return None
    columns = list(zip(*cells, strict=True))
    filled = [*(at for at, column in oddities.columns.items() if column.needed), *oddities.carried[:1]]
    empty = [*oddities.gaps, *range(oddities.width, len(columns))]
    if (
        any("" in columns[at] for at in filled)
        or any(set(columns[at]) != {""} for at in empty)
        or (empty and oddities.misfit(cells[0]))
        or any(any(map(says_total, set(columns[at]))) for at in oddities.known - oddities.figures)
    ):
        return None
    return columns


def read_run(form: LongForm, numbers: list[int], columns: Columns) -> Run | None:
    """As `LongForm.read` for each row. `None` if a cell has a fault."""
    values: dict[str, list[Any]] = {field: [blank] * len(numbers) for field, blank in form.blanks.items()}
    operator = form.own_operator()
    try:
        for position, _header, column, read in form.labels:
            contexts = values.get("year", [None] * len(numbers)) if column.kind == "month" else None
            values[column.field] = _labels(form, read, columns[position], contexts, operator, numbers)
        written = {bound: _figures(form, bound, columns[bound.position], values) for bound in form.figures}
    except Unreadable:
        return None
    if form.implies_year:
        values.pop(YEAR.field, None)
    addends: dict[Hashable, list[Any]] = {}
    for (position, _header, meaning), figures in written.items():
        if meaning.column.additive:
            addends[position, meaning] = figures
        if meaning.factor is not ONE:
            figures = [None if figure is None else figure * meaning.factor for figure in figures]
        values[meaning.column.field] = figures
    form.operator = operator
    return Run(values, numbers, form.layout.sheet, form.headers, operator, addends)


def _labels(
    form: LongForm, read: Any, cells: Sequence[Cell], years: list[Any] | None, operator: str | None, numbers: list[int]
) -> list[Any]:
    """Each different cell once, at its first row: a notice about it names that row."""
    if len(set(map(type, cells))) > 1:
        raise Unreadable  # equal cells of two types may not read alike
    keys: Sequence[Any] = cells if years is None else list(zip(cells, years, strict=True))
    first_rows = dict(zip(reversed(keys), reversed(numbers), strict=True))
    found = dict.fromkeys(keys)
    for key in found:
        form.remarks.number = first_rows[key]
        found[key] = read(key, operator) if years is None else read(*key)
    return list(map(found.__getitem__, keys))


def _figures(form: LongForm, bound: Bound, cells: Sequence[Cell], labels: dict[str, list[Any]]) -> list[Any]:
    position, _header, (column, unit, _factor) = bound
    if (ordinary := form.fields.ordinary_figures(position, column, cells)) is not None:
        return ordinary
    units = (own or unit for own in labels.get(column.unit_field, [""] * len(cells)))
    return list(map(form.fields.figure_reader(position, column), cells, units))
