"""Members of `Batch` and `Oddities`, from before the vocabulary noticed lost zeros and the header took in its units."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from registers.imports.batch import Batch
from registers.imports.cells import Cell, Unreadable, cell_at, label_key
from registers.imports.layouts import Layout
from registers.imports.oddities import Oddities
from registers.imports.tables import OPERATOR
from registers.imports.values import read_code, read_vat
from registers.refusals import Refused

Code = tuple[str | None, str, str]  # the operator, the column's name, and the code


def _numeric_codes(batch: Batch) -> dict[Code, str]:
    """Codes that came as numbers, and so may have lost leading zeros, each with the first cell that holds it.

    The import no longer notes them, so the batch's workbooks are read again.
    """
    found: dict[Code, str] = vars(batch).setdefault("_numeric_codes", {})
    read: set[Layout] = vars(batch).setdefault("_read_for_codes", set())
    for layout in batch.layouts.values():
        if layout and not (layout in read or layout.missing or layout.sheet.text):
            read.add(layout)
            for code, place in _codes_in(layout, batch):
                found.setdefault(code, place)
    return found


numeric_codes = property(_numeric_codes)


def _codes_in(layout: Layout, batch: Batch) -> Iterator[tuple[Code, str]]:
    coded = [bound for bound in layout.bound if bound.meaning.column.kind == "code"]
    for number, cells in layout.body():
        for position, header, meaning in coded:
            if isinstance(cell := cell_at(cells, position), Decimal):
                with suppress(Unreadable, Refused):  # already among the batch's problems
                    code = (_operator_of(cells, layout, batch), meaning.column.name, read_code(cell))
                    yield code, layout.sheet.at(number).column(header)


def _operator_of(cells: list[Cell], layout: Layout, batch: Batch) -> str | None:
    for bound in layout.bound:
        if bound.meaning.column.field == OPERATOR.field:
            return read_vat(cell_at(cells, bound.position))
    return None if layout.table.shared else batch.operator()


def repeats_units(self: Oddities, cells: list[Cell]) -> bool:
    units = {bound.position: label_key(bound.meaning.unit) for bound in self.layout.bound}
    return all(label_key(str(cell)) in ("", units.get(position)) for position, cell in enumerate(cells))
