"""What the lines above a header say of all the rows: their unit, or the one network, category or month."""

import re

from django.utils.translation import gettext as _

from registers.imports import dates, units
from registers.imports.cells import Cell, cell_at, label_key, shown
from registers.imports.layouts import Layout
from registers.imports.tables import Column, Meaning

_NOT_A_PERIOD = ("data",)  # in a title, the day of printing
_SECTION = re.compile(
    r"(?i)\W*(?:(?:elenco|fatture|righe|documenti)\W+)?"
    r"(?:note (?:di )?(?:ac)?credito|nc|storni|annullat[ei]|stornat[ei]|bozze|budget|prevision[ei]|credit notes)[\W\d]*"
)


def text_of(cells: list[Cell]) -> str:
    return " ".join(cell if isinstance(cell, str) else shown(cell) for cell in cells if cell != "")


def changes_meaning(text: str) -> str:
    """Why the rows under a heading such as `Note di credito` cannot be taken as they stand."""
    message = _("Sotto «%(text)s» le righe non sono normali vendite: indica in una colonna il segno o lo stato.")
    return message % {"text": shown(text)} if _SECTION.fullmatch(text[:200]) else ""


def given_in(layout: Layout, cells: list[Cell]) -> dict[Column, Cell]:
    """`Rete: R01`, in one cell or in two."""
    parts: list[Cell] = []
    for cell in [cell for cell in cells if cell != ""][:12]:
        parts += filter(None, map(str.strip, cell.split(":", 1))) if isinstance(cell, str) else [cell]
    if len(parts) == 1 and isinstance(parts[0], str):
        parts = [*parts[0].split(" ", 1)]
    found = {}
    for label, value in zip(parts[::2], parts[1::2], strict=False):
        meaning = layout.table.meaning_of(str(label))[0]
        if meaning and layout.table.may_be_given(meaning.column) and label_key(str(label)) not in _NOT_A_PERIOD:
            found[meaning.column] = value
    return found


def find_givens(layout: Layout) -> None:
    """A sheet for each month, or for each network."""
    name, missing = layout.sheet.name, layout.missing
    if not all(map(layout.table.may_be_given, missing)):
        return
    found = {column: name for column in missing if column.kind == "month" and dates.parse(name)}
    for cells in ([name], *layout.titles):
        found |= given_in(layout, cells)  # type: ignore[arg-type]
    layout.given = {column: cell for column, cell in found.items() if column in missing}


def find_units(layout: Layout) -> None:
    """Settles the unit of each column of figures, or says why it cannot."""
    if not layout.table.adds_up:
        return
    text = " ; ".join(map(text_of, layout.titles))
    layout.stated_units = units.stated_in(text) | (units.stated_in(layout.sheet.name) - set(units.ENERGY))
    if unclear := units.unclear_in(text):
        layout.faults.append(unclear_message(unclear))
    if not (layout.qualifiers or any(bound.meaning.column.decisive for bound in layout.bound) or _negative(layout)):
        layout.faults += filter(None, map(changes_meaning, (layout.sheet.name, *map(text_of, layout.titles))))
    for index, bound in enumerate(layout.bound):
        meaning = restated(layout, bound.meaning)
        layout.bound[index] = bound._replace(meaning=meaning)
        if meaning.column.additive and (other := contradicted(layout.stated_units, meaning)):
            message = _("Il titolo dice %(stated)s, ma la colonna «%(header)s» è in %(unit)s: correggi uno dei due.")
            layout.faults.append(message % {"stated": other, "header": bound.header, "unit": meaning.unit})


def _negative(layout: Layout) -> bool:
    figures = [bound.position for bound in layout.bound if bound.meaning.column.additive]
    return any(str(cell_at(cells, at)).startswith("-") for cells in layout.first_rows[:1] for at in figures)


def restated(layout: Layout, meaning: Meaning) -> Meaning:
    """A title gives the unit that a heading leaves out, and the scale of its euros."""
    stated = layout.stated_units.intersection(units.multiples(meaning.column.unit))
    return meaning.column.in_unit(stated.pop()) if len(stated) == 1 and meaning.unit in ("", "€") else meaning


def contradicted(stated: set[str], meaning: Meaning) -> str:
    family = units.ENERGY if meaning.unit in units.ENERGY else units.multiples(meaning.column.unit)
    own = stated.intersection(family)
    return " / ".join(sorted(own)) if own and meaning.unit and meaning.unit not in own else ""


def unclear_message(words: str) -> str:
    message = _("Qui c’è scritto «%(words)s»: i valori vanno in euro, IVA esclusa, e in kWh o MWh. Convertili.")
    if re.search(units.CUMULATIVE, words, re.IGNORECASE):
        message = _("Qui c’è scritto «%(words)s»: servono i valori di ogni mese, non le somme da inizio anno.")
    return message % {"words": re.sub(r"\s+", " ", words)}
