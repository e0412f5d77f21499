"""Takes the only plausible reading of numbers like `1.234`, and refuses a file whose figures contradict its marks."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from registers.doubts.ranges import only_plausible
from registers.imports.batch import Batch
from registers.imports.layouts import Layout
from registers.imports.notation import Notation
from registers.imports.numbers import COMMA, POINT, Ambiguous
from registers.imports.rows import read_rows
from registers.imports.tables import Column
from registers.refusals import Problem

_ROWS_TRIED = 1000
_MOST_ROWS = 0.8  # of those that the reading changes: any file has a few odd ones

Sample = dict[Any, dict[str, Any]]


def settle(layout: Layout, notation: Notation, batch: Batch) -> None:
    """Leaves its choice in `notation`."""
    if not layout.table.plausible or notation.declared_for(layout):
        return
    doubtful = [position for own, position in notation.marks if own is layout and notation.marks[own, position][""]]
    if not all(notation.decimal_mark(layout, position) for position in doubtful):
        _choose_mark(layout, notation, batch)
    elif doubtful:
        bound = {bound.position: [bound.meaning.column] for bound in layout.bound}
        figures = [column for column in layout.table.columns if column.kind == "number"]
        columns = {column: position for position in doubtful for column in bound.get(position, figures)}
        _check_mark(layout, notation, batch, columns)


def _choose_mark(layout: Layout, notation: Notation, batch: Batch) -> None:
    samples = {
        mark: _sample(layout, replace(notation, plausible_marks={layout: mark}), batch) for mark in (COMMA, POINT)
    }
    changed = _changed(*samples.values())
    mark = only_plausible(list(samples), lambda mark: _share(layout, samples[mark], changed) >= _MOST_ROWS)
    if mark:
        notation.plausible_marks[layout] = mark
        if mark == COMMA:
            message = _(
                "La virgola è letta come separatore dei decimali, il punto delle migliaia: "
                "è la sola lettura plausibile."
            )
        else:
            message = _(
                "Il punto è letto come separatore dei decimali, la virgola delle migliaia: "
                "è la sola lettura plausibile."
            )
        batch.notices.append(Problem(message, layout.sheet.place))


def _check_mark(layout: Layout, notation: Notation, batch: Batch, columns: dict[Column, int]) -> None:
    """The other columns give the mark; but one program may have written the heat and another the euros."""
    usual = _sample(layout, notation, batch)
    if _share(layout, usual, list(usual)) == 1:
        return
    for column, position in columns.items():
        other = _sample(layout, replace(notation, contrary={(layout, column)}), batch)
        changed = _changed(usual, other)
        if _share(layout, usual, changed) >= 1 - _MOST_ROWS or _share(layout, other, changed) < _MOST_ROWS:
            continue
        own = [(bound.header, bound.meaning.unit) for bound in layout.bound if bound.meaning.column is column]
        header, unit = own[0] if own else (column.name, column.unit)
        smaller = all(abs(other[key][column.field]) < abs(usual[key][column.field]) for key in changed)
        if unit == "MWh" and not smaller:
            continue  # three decimals are how MWh are written: the figure is clear, and a doubt will be raised
        proven = any(mark for mark in notation.marks[layout, position])
        if smaller and not proven and len(columns) == 1 and _share(layout, other, list(other)) == 1:
            notation.contrary.add((layout, column))
            message = _(
                "In «%(header)s» i numeri come 1.234 hanno tre decimali, a differenza delle altre colonne: "
                "è la sola lettura plausibile."
            )
            batch.notices.append(Problem(message % {"header": header}, layout.sheet.place))
        else:
            message = _(
                "In «%(header)s» i numeri come 1.234, letti come il resto del file, danno valori inverosimili: "
                "controlla l’unità e i separatori, o indica il separatore dei decimali."
            )
            batch.problems.append(Problem(message % {"header": header}, layout.sheet.place, code=Ambiguous.code))
        return


def _sample(layout: Layout, notation: Notation, batch: Batch) -> Sample:
    """The first rows. The wide form has a cell's figures in different rows, which are put together."""
    sample: Sample = {}
    for row in read_rows(layout, notation, batch.scratch(), _ROWS_TRIED):
        labels = (value for value in row.values.values() if not isinstance(value, Decimal))
        sample.setdefault((*labels, row.detail) if layout.spread else str(row.place), {}).update(row.values)
    return sample


def _changed(one: Sample, other: Sample) -> list[Any]:
    return [key for key, values in one.items() if other.get(key, values) != values]


def _share(layout: Layout, sample: Sample, keys: list[Any]) -> float:
    """Of the rows that can be judged; one half if there is none."""
    assert layout.table.plausible
    verdicts = [verdict for key in keys if (verdict := layout.table.plausible(sample[key])) is not None]
    return sum(verdicts) / len(verdicts) if verdicts else 0.5
