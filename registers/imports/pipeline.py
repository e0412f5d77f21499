"""All the sheets that hold one table, as the rows that its builder takes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import repeat

from django.utils.translation import ngettext

from registers.formats import number
from registers.imports import readings
from registers.imports.batch import Batch
from registers.imports.layouts import Layout
from registers.imports.notation import Notation
from registers.imports.rows import read_runs
from registers.imports.runs import Run
from registers.imports.sheets import Place, Sheet
from registers.imports.summing import Summing
from registers.imports.tables import Column, Row, Table
from registers.refusals import Problem, Refused

_CENT = Decimal("0.01")


def read_table(table: Table, sheets: Sequence[tuple[Layout, Notation]], batch: Batch) -> Iterator[Row]:
    rows = _rows(sheets, batch)
    if table.summed:
        rows = Summing(table, batch, several_sheets=len(sheets) > 1).rows(rows)
    for column in table.columns:
        if column.cents:
            rows = _in_cents(rows, column.field, batch)
    return rows


def _rows(sheets: Sequence[tuple[Layout, Notation]], batch: Batch) -> Iterator[Row]:
    for layout, notation in sheets:
        try:
            readings.settle(layout, notation, batch)
            parts = [bound.meaning.column for bound in layout.bound if bound.meaning.column.adds_to]
            for found in read_runs(layout, notation, batch):
                if isinstance(found, Run) and not parts and _is_taken_whole(found, layout.table, batch):
                    continue
                rows = found.rows() if isinstance(found, Run) else (found,)
                yield from (_whole(row, parts) for row in rows) if parts else rows
        except Refused as refusal:
            batch.problems += refusal.problems


def _is_taken_whole(run: Run, table: Table, batch: Batch) -> bool:
    """Not with an amount to round."""
    if not table.build_run:
        return False
    amounts = [value for own in table.columns if own.cents for value in run.values.get(own.field, ()) if value]
    return amounts == list(map(Decimal.quantize, amounts, repeat(_CENT))) and table.build_run(run, batch)


def _whole(row: Row, parts: list[Column]) -> Row:
    for column in parts:
        row.values[column.adds_to] += row.values.pop(column.field) or 0
    return row


def _in_cents(rows: Iterable[Row], field: str, batch: Batch) -> Iterator[Row]:
    """After summing, so that what is stored keeps as close as it can to the file's total."""
    first: dict[Sheet, Place] = {}
    counts: Counter[Sheet] = Counter()
    for row in rows:
        value = row.values.get(field)
        if value and (cents := value.quantize(_CENT, ROUND_HALF_UP)) != value:
            row.values[field] = cents or abs(cents)
            first.setdefault(row.sheet, row.place)
            counts[row.sheet] += 1
        yield row
    for sheet, count in counts.items():
        message = ngettext(
            "%(count)s importo ha più di due decimali ed è arrotondato al centesimo.",
            "%(count)s importi, a partire da questo, hanno più di due decimali e sono arrotondati al centesimo.",
            count,
        )
        batch.notices.append(Problem(message % {"count": number(count)}, first[sheet]))
