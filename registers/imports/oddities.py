"""Tells the rows under a header that are not plain rows of data."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter

from django.utils.translation import gettext as _

from registers.imports import numbers, qualifiers
from registers.imports.cells import Cell, cell_at, is_error, shown
from registers.imports.layouts import Layout
from registers.imports.titles import text_of
from registers.imports.wide import TOTAL

_A_COMPANY = re.compile(r"(?i)\w+ s\.?(r\.?l|p\.?a|n\.?c|a\.?s)\.?")  # `Totale Srl`, but not `Totale Rossi Srl`
_FILLERS = ("", "-", "–", "*", "**", "***", "****")  # a list's totals are marked by stars
_ROWS = (
    r"(?:rig(?:a|he)|records?|rows?|row\(s\)|linee|lines|elementi|risultati|results|zeilen?|datensätze|lignes?|filas?)"
)
_COUNT = r"([0-9]{1,3}(?:[.,]?[0-9]{3})*)"
_ROW_COUNT = re.compile(
    rf"(?i)\W*(?:(?:[^\W\d]+\W+){{0,3}}{_COUNT} {_ROWS}(?!\w)\D{{0,30}}(?:[0-9.]+ sec\))?"
    rf"|(?:[^\W\d]+\W+){{0,3}}{_ROWS}(?!\w)\D{{0,25}}{_COUNT}\W*|(?:conteggio|count|anzahl)\W+{_COUNT})"
)
_FOOTER = re.compile(
    r"(?i)\W*(pag(ina|e|\.)|seite\b|(stampat|generat|estratt|esportat|elaborat|creat|aggiornat)[aeio]\b|fine\b|end of"
    r"|(data|ora) (di )?(stampa|estrazione|elaborazione)|(printed|generated|exported|created|erstellt|gedruckt)\b"
    r"|(fonte|not[ae]|utente|operatore|filtri[^:]*|source|time|elapsed|completion time|ora di completamento) ?:)"
)


@lru_cache(maxsize=1 << 14)
def says_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(TOTAL.match(cell[:200])) and not _A_COMPANY.fullmatch(cell[:200])


def is_pivot_blank(cells: list[Cell]) -> bool:
    """What a pivot table makes of the empty rows under its source."""
    return all(cell in ("", "(vuoto)", "(vuoto) Totale", "(blank)", "(blank) Total") for cell in cells)


def is_prose(cells: list[Cell]) -> bool:
    """Words alone, unlike a row of data with the wrong separator."""
    text = text_of(cells)
    return len(cells) - cells.count("") == 1 and " " in text and not re.search(r"\d", re.sub(r"\b20\d\d\b", "", text))


def cells_at(positions: Iterable[int]) -> Callable[[list[Cell]], tuple[Cell, ...]]:
    at = list(positions)
    if len(at) > 1:
        return itemgetter(*at)
    return (lambda cells: (cells[at[0]],)) if at else lambda cells: ()


class Oddities:
    """Its methods take a row padded to `width`, unless they are about its length."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.columns = {bound.position: bound.meaning.column for bound in layout.bound}
        spread = layout.spread.positions if layout.spread else set()
        self.known = {*self.columns, *layout.unknown, *spread, *(bound.position for bound in layout.qualifiers)}
        self.width = max(self.known) + 1
        self.gaps = [position for position in range(self.width) if position not in self.known]
        last = self.columns.get(self.width - 1)
        self.may_end_empty = not (last and last.needed)
        self.figures = {at for at, column in self.columns.items() if column.kind == "number"}
        self.figures |= {column.position for column in layout.month_columns}
        self.labels = [at for at in self.columns if at not in self.figures]
        self.needed_labels = [at for at in self.labels if self.columns[at].needed]
        self.needed = cells_at(at for at, column in self.columns.items() if column.needed)
        self.texts = cells_at(sorted(self.known - self.figures))
        self.carried = self._carried()

    def _carried(self) -> list[int]:
        """The columns that a row may leave to the one above: a document's heading, or a pivot table's outer labels."""
        layout, table = self.layout, self.layout.table
        if table.has_documents:
            of_document = (qualifiers.STATUS, qualifiers.VOID, qualifiers.REVERSAL, qualifiers.CURRENCY)
            heading = [bound.position for bound in layout.qualifiers if bound.meaning.column in of_document]
            return [*(at for at, column in self.columns.items() if column.carried), *heading]
        labels = sorted(self.known - self.figures)
        if not (table.summed and labels and self.figures) or labels[0] > min(self.figures):
            return []
        outer = (cell_at(cells, labels[0]) for cells in layout.first_rows)
        repeats = any(one == other != "" for one, other in pairwise(outer))
        merged = any(column == labels[0] for _row, column in layout.sheet.merged)
        return [] if repeats and not merged else [at for at in labels if at < min(self.figures)]

    def is_total(self, cells: list[Cell]) -> bool:
        """A network may be named Totale; but its row has every label that a row needs."""
        filled = [position for position, cell in enumerate(cells) if cell not in _FILLERS]
        totals = {at for at in (filled if self.layout.table.adds_up else filled[:1]) if says_total(cells[at])}
        if not totals:
            return self.layout.table.adds_up and self.has_figures(cells) and set(filled) <= self.figures | {*self.gaps}
        return any(
            (position in totals and column.kind not in ("text", "code")) or (column.needed and position not in filled)
            for position, column in self.columns.items()
            if column.kind != "number" or position in totals
        )

    def names_only_its_measure(self, cells: list[Cell]) -> bool:
        """In the wide form: the next row of a pivot table, or a total."""
        own = self.layout.spread.measure_positions if self.layout.spread else []
        return bool(own) and all(cells[at] == "" for at in self.known - self.figures - {*own})

    def has_figures(self, cells: list[Cell]) -> bool:
        return any(isinstance(cells[at], Decimal) or numbers.parse(str(cells[at])) for at in self.figures)

    def lacks_labels(self, cells: list[Cell]) -> bool:
        return any(cells[at] == "" for at in self.needed_labels)

    def rows_counted(self, cells: list[Cell]) -> int | None:
        """By a footer such as `(3 righe interessate)`."""
        text = text_of(cells)
        found = len(text) < 100 and len(cells) - cells.count("") <= 2 and _ROW_COUNT.fullmatch(text)
        return int(re.sub(r"\D", "", "".join(filter(None, found.groups())))) if found else None

    def remark_in(self, cells: list[Cell], *, under_total: bool) -> Cell | None:
        """A comment, the foot or the head of a printed page, or a footnote under the total."""
        filled = [cell for cell in cells if cell != ""]
        text = text_of(cells)
        if self.lacks_labels(cells) and (_FOOTER.match(text[:200]) or _steady(text) in self._titles()):
            return text
        is_comment = text.startswith(("#", "```", "* ", "(*)")) and not is_error(filled[0])
        return text if len(filled) == 1 and (under_total or is_comment) else None

    def _titles(self) -> set[str]:
        return {_steady(text_of(cells)) for cells in self.layout.titles}

    def is_heading(self, cells: list[Cell]) -> bool:
        """Labels for the rows below, and nothing else."""
        filled = {at for at, cell in enumerate(cells) if cell != ""}
        if self.layout.table.has_documents:
            return filled <= {*self.carried, *self.layout.unknown} and not self.lacks_labels(cells)
        return self.lacks_labels(cells) and (filled <= set(self.carried) or is_prose(cells))

    def left_to_above(self, cells: list[Cell], above: list[Cell]) -> list[int]:
        """The cells that continue the row above."""
        empty = [at for at in self.carried if cells[at] == ""]
        if not self.layout.table.has_documents:
            leading = [at for at, own in zip(empty, self.carried, strict=False) if at == own]
            return leading if len(leading) < len(self.carried) else []
        same = all(cells[at] in ("", above[at]) for at in self.needed_labels)
        return empty if same and self.lacks_labels(cells) else []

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
        return len(cells) > max(len(self.layout.header[1]), self.width)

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


def _steady(text: str) -> str:
    """A title as every page repeats it, without the page's number."""
    return re.sub(r"\s+\d+$", "", text[:300])


def _places(cell: Cell) -> int:
    _head, mark, tail = str(cell).replace(",", ".").rpartition(".")
    return len(tail) if mark else 0
