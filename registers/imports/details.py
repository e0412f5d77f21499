"""What tells apart two rows of the same network, category and month: a customer, a meter, a day."""

import re
from collections.abc import Hashable
from decimal import Decimal

from registers.imports import numbers, qualifiers
from registers.imports.batch import Batch
from registers.imports.cells import Cell, label_key
from registers.imports.fields import Fields
from registers.imports.layouts import Layout
from registers.imports.models import Alias, alias_key
from registers.imports.oddities import cells_at

# A later version of a row replaces it, and does not add to it.
_VERSION = re.compile("versione|revisione|(data|ora|ultim[oa])*(estrazione|aggiornamento|modifica|elaborazione)")
# Two rows that differ only by a remark are one figure written twice, or corrected.
_REMARK = re.compile("not[ae]s?|annotazion[ei]|comment[ios]?|osservazion[ei]|fonte")
_PERSONAL = re.compile(
    "client|utent|utenza|nominativ|cognome|ragionesociale|intestat|indirizzo|codicefiscale|contatore|matricola"
    "|condominio|customer|^p(od|dr)$"
)


class Details:
    def __init__(self, layout: Layout, fields: Fields, batch: Batch) -> None:
        self.batch = batch
        own = [at for at, header in layout.unknown.items() if _is_detail(layout, at, header)]
        others = [bound.position for bound in layout.qualifiers if bound.meaning.column in qualifiers.SIGNS]
        months = (bound.position for bound in layout.bound if bound.meaning.column.kind == "month")
        others += [position for position in months if fields.moments(position).daily]
        self.named = bool(own)
        self.headers = tuple(sorted(label_key(layout.unknown[at]) for at in own))
        self.personal = any(map(is_personal, layout.unknown.values()))
        self._own = cells_at(sorted(own, key=lambda at: label_key(layout.unknown[at])))
        self._others = cells_at(others)
        self._coded = [(b.position, b.meaning.column.refers) for b in layout.bound if b.meaning.column.refers]
        self.possible = bool(layout.unknown or others) or (layout.table.summed and self._has_answers())
        self.unread = cells_at(layout.unknown)

    def _has_answers(self) -> bool:
        """Known before any row is read, so that the rows above the first such word are told apart like the rest."""
        answers = Alias.objects.filter(column__in=[name for _at, name in self._coded])
        chosen = self.batch.chosen_operator
        return (answers.of(chosen) if chosen else answers).exists()

    def of(self, cells: list[Cell]) -> tuple[Hashable, ...]:
        """The kind of detail, the unknown columns' cells, then the rest.

        Two words that the user has given one code, such as two plants of a network, are details too.
        """
        words = self.batch.words
        keys = ((name, alias_key(str(cells[at]))) for at, name in self._coded) if words else ()
        return self.headers, self._own(cells), *self._others(cells), *(key for key in keys if key in words)


def is_personal(header: str) -> bool:
    return bool(_PERSONAL.search(label_key(header)))


def _is_detail(layout: Layout, position: int, header: str) -> bool:
    """A column of other figures, such as the VAT, tells nothing apart."""
    cells = [cells[position] for cells in layout.first_rows if position < len(cells) and cells[position] != ""]
    aside = _VERSION.fullmatch(label_key(header)) or _REMARK.fullmatch(label_key(header))
    return not (aside or (cells and 2 * sum(map(_has_decimals, cells)) > len(cells)))


def _has_decimals(cell: Cell) -> bool:
    if isinstance(cell, Decimal):
        return cell != int(cell)
    return isinstance(cell, str) and bool((written := numbers.parse(cell)) and written.mark)
