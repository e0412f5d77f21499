"""Sales whose every cell can be read, but whose unread columns show that the figures are not what they seem."""

import re
from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from registers.imports import dates, qualifiers
from registers.imports.cells import Cell, cell_at, label_key, shown
from registers.imports.layouts import Bound, Layout
from registers.imports.notation import Notation
from registers.imports.tables import spelt_out

_NET = re.compile("imponibile|net|esclus|ricav")
_VAT = re.compile("(importo|totale)?iva(eur)?")
_SUPPLY_PERIOD = re.compile("mese|periodo|competenza|dal$|inizio|datainizio")
_THE_WHOLE = re.compile("(ricav[io]|fatturato)(eur)?$|.*(imponibile|total|net)")
_FIXED_CHARGE = re.compile("(importo|ricav[io])?((quot[ae]|parte|corrispettiv[io])(fiss|(di)?potenza)|canon[ei]|nolo)")
_A_PART = re.compile(r"(?i)\W*di cui\b")
_EQUAL_BY_CHANCE = 2  # documents whose lines all cost the same


def misleading_columns(layout: Layout) -> Iterator[str]:
    """By the first rows. Columns that the user has chosen are taken at their word."""
    for bound in layout.bound if layout.table.adds_up and not layout.mapping else ():
        column = bound.meaning.column
        if column.unit == "€":
            yield from _with_vat(layout, bound)
            yield from _without_fixed_charges(layout, bound) if layout.table.summed else ()
            yield from _of_whole_documents(layout, bound) if layout.table.has_documents else ()
        elif column.kind == "month" and layout.table.summed and label_key(bound.header) == "data":
            yield from _of_issue(layout, bound)


def _with_vat(layout: Layout, amount: Bound) -> Iterator[str]:
    own = spelt_out(amount.header)
    message = _("Accanto a «%(other)s», «%(header)s» sembra comprendere l’IVA: serve la colonna dell’imponibile.")
    for header in () if _NET.search(own) else layout.unknown.values():
        key = spelt_out(header)
        if key.startswith("cuiiva") or (own.startswith("totale") and _VAT.fullmatch(key)):
            yield message % {"header": amount.header, "other": header}


def _without_fixed_charges(layout: Layout, amount: Bound) -> Iterator[str]:
    if _THE_WHOLE.match(spelt_out(amount.header)) or any(bound.meaning.column.adds_to for bound in layout.bound):
        return
    message = _(
        "Non è chiaro se «%(header)s» comprende «%(other)s». Se sì, chiama la prima «ricavi_eur»; "
        "se no, chiama la seconda «ricavi_da_sommare_eur»."
    )
    for position, header in layout.unknown.items():
        charged = (str(cell_at(row, position)).strip("0.,- €") for row in layout.first_rows)
        if _FIXED_CHARGE.match(spelt_out(header)) and any(charged):
            yield message % {"header": amount.header, "other": header}


def _of_whole_documents(layout: Layout, amount: Bound) -> Iterator[str]:
    at = {bound.meaning.column.field: bound.position for bound in layout.bound}
    documents: dict[Cell, dict[Cell, Cell]] = defaultdict(dict)
    for cells in layout.first_rows if {"number", "description"} <= at.keys() else ():
        documents[cell_at(cells, at["number"])][cell_at(cells, at["description"])] = cell_at(cells, amount.position)
    amounts = [set(lines.values()) for number, lines in documents.items() if number != "" and len(lines) > 1]
    by_chance = 0 if spelt_out(amount.header).startswith("totale") else _EQUAL_BY_CHANCE
    if layout.guessed and len(amounts) > by_chance and all(len(own) == 1 for own in amounts):
        message = _("«%(header)s» è uguale in tutte le righe di una fattura: serve l’importo di ogni riga.")
        yield message % {"header": amount.header}


def _of_issue(layout: Layout, day: Bound) -> Iterator[str]:
    message = _("«%(header)s» e «%(other)s» cadono in mesi diversi: chiama «mese» la colonna del mese di fornitura.")
    for position, header in layout.unknown.items():
        if _SUPPLY_PERIOD.match(spelt_out(header)):
            pairs = ([dates.parse(cell_at(row, at)) for at in (day.position, position)] for row in layout.first_rows)
            if any(one and other and one[:2] != other[:2] for one, other in pairs):
                yield message % {"header": day.header, "other": header}


class Telltales:
    """Unread cells which say that their row is no plain sale. Only columns seen to hold one are looked at."""

    def __init__(self, layout: Layout, notation: Notation) -> None:
        self.headers, table = layout.unknown, layout.table
        typed = any(bound.meaning.column.name == qualifiers.DOCUMENT_TYPE.name for bound in layout.bound)
        unread = sorted(layout.unknown.keys() - layout.dismissed) if table.adds_up and not typed else []
        seen = {at: notation.others[layout, at] for at in layout.unknown}
        self._credits = [at for at in unread if any(map(qualifiers.names_credit_note, seen[at]))]
        self._parts = [at for at in seen if table.summed and any(map(_is_a_part, seen[at]))]
        self.any = bool(self._credits or self._parts)

    def fault_in(self, cells: list[Cell], *, adds: bool) -> tuple[str, str] | None:
        """Message and header. `adds` is whether the row's figures come out positive."""
        for at in self._credits if adds else ():
            if qualifiers.names_credit_note(cells[at]):
                return credit_message(cells[at]), self.headers[at]
        for at in self._parts:
            if _is_a_part(cells[at]):
                message = _("La riga «%(text)s» è già compresa in un’altra: eliminala.")
                return message % {"text": shown(cells[at])}, self.headers[at]
        return None


def credit_message(cell: Cell) -> str:
    message = _(
        "«%(text)s» sembra una nota di credito, ma l’importo è positivo: indica il tipo in una colonna "
        "«tipo_documento», o scrivi il segno meno."
    )
    return message % {"text": shown(cell)}


def _is_a_part(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_A_PART.match(cell))
