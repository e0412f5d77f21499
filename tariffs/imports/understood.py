"""Which table and columns were found in each sheet, for the preview."""

from typing import NamedTuple

from registers.imports.batch import Batch
from registers.imports.headers import headings_in, likely_header
from registers.imports.layouts import COLUMNS, Layout
from registers.imports.sheets import Sheet
from tariffs.imports.catalogue import tables


class Heading(NamedTuple):
    heading: str
    name: str  # of our column, with the unit in which it is read


class Understood(NamedTuple):
    number: int  # among the sheets of the import
    place: str
    table: str = ""
    label: str = ""
    mapping: str = ""  # the name of the saved choice that applies
    columns: tuple[Heading, ...] = ()
    others: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    changeable: bool = True
    needs_choice: bool = False


def understood(batch: Batch) -> list[Understood]:
    troubled = {problem.place for problem in batch.problems if problem.code == COLUMNS}
    return [
        _of(number, sheet, layout)._replace(needs_choice=_place(sheet, layout) in troubled)
        for number, (sheet, layout) in enumerate(batch.layouts.items())
        if sheet not in batch.claimed
    ]


def _place(sheet: Sheet, layout: Layout | None) -> str:
    return sheet.at(layout.header[0]) if layout else sheet.place


def _of(number: int, sheet: Sheet, layout: Layout | None) -> Understood:
    if layout is None:
        return Understood(number, sheet.place, others=tuple(headings_in(likely_header(sheet)[1])))
    bound = sorted((*layout.bound, *layout.qualifiers), key=lambda own: own.position)
    columns = [Heading(own.header, own.meaning.name) for own in bound]
    if months := [column.header for column in layout.month_columns if column.month]:
        columns.append(Heading(" … ".join(dict.fromkeys((months[0], months[-1]))), "mese"))
    return Understood(
        number,
        sheet.place,
        layout.table.name,
        str(layout.table.label),
        layout.mapping.name if layout.mapping else "",
        tuple(columns),
        tuple(layout.unknown.values()),
        tuple(column.name for column in layout.missing),
        changeable=layout.table.name in tables(),
    )
