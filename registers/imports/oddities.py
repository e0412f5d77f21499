"""Tells the rows under a header that are not plain rows of data."""

import re

from django.utils.translation import gettext as _

from registers.imports.cells import Cell, cell_at, is_error, label_key, shown
from registers.imports.headers import Layout
from registers.imports.wide import TOTAL

_HINT_OF_TOTAL = re.compile("(?i)tot|somma")


class Oddities:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.columns = {bound.position: bound.meaning.column for bound in layout.bound}
        self.known = {*self.columns, *layout.unknown, *(layout.spread.positions if layout.spread else ())}
        self.width = max(self.known) + 1
        self.gaps = [position for position in range(self.width) if position not in self.known]
        last = self.columns.get(self.width - 1)
        self.may_end_empty = not (last and last.needed)

    def is_total(self, cells: list[Cell]) -> bool:
        """A network may be named Totale; but its row has every label that a row needs."""
        if not _HINT_OF_TOTAL.search(" ".join(map(str, cells))):
            return False
        filled = [position for position, cell in enumerate(cells) if cell not in ("", "-", "–")]
        may_subtotal = any(column.additive for column in self.layout.table.columns)
        totals = {at for at in (filled if may_subtotal else filled[:1]) if TOTAL.match(str(cells[at]))}
        return bool(totals) and any(
            (position in totals and column.kind not in ("text", "code")) or (column.needed and position not in filled)
            for position, column in self.columns.items()
            if column.kind != "number" or position in totals
        )

    def remark_in(self, cells: list[Cell], *, under_total: bool) -> Cell | None:
        """A comment, or a footnote under the total."""
        first = cells[0]
        if not (under_total or (isinstance(first, str) and first.startswith(("#", "```")) and not is_error(first))):
            return None
        filled = [cell for cell in cells if cell != ""]
        return filled[0] if len(filled) == 1 else None

    def repeats_units(self, cells: list[Cell]) -> bool:
        units = {bound.position: label_key(bound.meaning.unit) for bound in self.layout.bound}
        return all(label_key(str(cell)) in ("", units.get(position)) for position, cell in enumerate(cells))

    def misfit(self, cells: list[Cell]) -> str:
        """A separator inside a cell pushes the rest of the row into the wrong columns."""
        text, beyond = self.layout.sheet.text, cells[self.width :]
        if text and (any(beyond) or (self.may_end_empty and self._is_long(cells) and text.separator == ",")):
            message = _("La riga ha più celle dell’intestazione: metti tra virgolette i valori con «%(separator)s».")
            return message % {"separator": text.separator}
        for cell in (*beyond, *(cell_at(cells, position) for position in self.gaps)):
            if cell != "":
                return _("«%(text)s» sta in una colonna senza intestazione.") % {"text": shown(cell)}
        return ""

    def _is_long(self, cells: list[Cell]) -> bool:
        return len(cells) > len(self.layout.header[1])

    def looks_cut(self, number: int, cells: list[Cell]) -> bool:
        """The last line lacks its end, and also cells, or decimals that all the first rows have."""
        sheet, position = self.layout.sheet, len(cells) - 1
        if not sheet.text or sheet.text.ends_its_line:
            return False
        earlier = [row for own_number, row in sheet.top if self.layout.header[0] < own_number < number]
        if earlier and all(len(row) > len(cells) for row in earlier):
            return True
        if len(earlier) < 10 or position not in self.columns or self.columns[position].kind != "number":
            return False
        places = {_places(cell_at(row, position)) for row in earlier}
        return len(places) == 1 and _places(cells[position]) < places.pop()


def _places(cell: Cell) -> int:
    _head, mark, tail = str(cell).replace(",", ".").rpartition(".")
    return len(tail) if mark else 0
