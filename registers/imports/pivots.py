"""Unfolds a pivot table in compact form, which has networks, categories and months all in its first column."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from registers.imports import dates
from registers.imports.cells import Cell, NumberedRow, label_key
from registers.imports.models import CODED
from registers.imports.oddities import says_total
from registers.imports.sheets import Sheet
from registers.imports.vocabulary import Vocabulary

_ROW_LABELS = ("etichetteriga", "rowlabels", "zeilenbeschriftungen")


def compact_header(sheet: Sheet) -> int | None:
    return next((number for number, cells in sheet.top if label_key(str(cells[0])) in _ROW_LABELS), None)


def unfolded(sheet: Sheet, vocabulary: Vocabulary | None) -> Sheet:
    """With a column for each level. The same sheet if it is no such table, or if a label could be of two levels."""
    header = compact_header(sheet)
    if header is None or vocabulary is None:
        return sheet
    level_of = cache(partial(_level, vocabulary))
    labels = [cells[0] for number, cells in sheet.rows() if number > header and not says_total(cells[0])]
    levels = list(dict.fromkeys(map(level_of, labels)))
    if not levels or "" in levels:
        return sheet

    def rows() -> Iterator[NumberedRow]:
        path: list[Cell] = [""] * len(levels)
        for number, (label, *figures) in sheet.rows():
            if number == header:
                yield number, [*levels, *figures]
            elif number < header or says_total(label):
                yield number, [label, *[""] * (len(levels) - 1), *figures]
            else:
                depth = levels.index(level_of(label))
                path[depth:] = [label, *[""] * (len(levels) - depth - 1)]
                if depth == len(levels) - 1:  # the others only add up the rows under them
                    yield number, [*path, *figures]

    return replace(sheet, rows=rows, merged=(), text=None)


def _level(vocabulary: Vocabulary, label: Cell) -> str:
    text = str(label)
    levels = [name for name in CODED if vocabulary.codes(name).meant_by(text)]
    levels += ["mese"] if dates.parse(label) or (text.isalpha() and dates.month_number(label)) else []
    levels += ["anno"] if len(text) == 4 and text.startswith("20") and text.isdigit() else []
    return levels[0] if len(levels) == 1 else ""
