"""Finds a sheet's header, and with it the table that the sheet holds: by our names, the usual ones, or the user's."""

from collections.abc import Iterable, Sequence
from heapq import nlargest

from django.utils.translation import gettext as _

from registers.imports import dates, numbers, qualifiers, titles, units
from registers.imports.cells import Cell, NumberedRow, cell_at, label_key, shown
from registers.imports.layouts import Bound, Layout
from registers.imports.mappings import heading_key, meaning_of
from registers.imports.models import NOT_READ, ColumnMapping
from registers.imports.sheets import Sheet
from registers.imports.tables import Column, Meaning, Table, spelt_out
from registers.imports.wide import find_spread, is_month_heading

_ROWS_TRIED = 2  # for each table, of those with most of its headings


def find_layout(sheet: Sheet, tables: Iterable[Table], mappings: Sequence[ColumnMapping] = ()) -> Layout | None:
    """The table and header that fit best, perhaps with columns `missing`; `None` if nothing comes near.

    `mappings` come newest first. One made for these very headings settles it.
    """
    tables = list(tables)
    keys = [{heading_key(cell) for cell in cells if isinstance(cell, str)} for _number, cells in sheet.top]
    mapped = [layout for mapping in mappings if (layout := _mapped(sheet, tables, mapping, keys))]
    if exact := next((layout for layout in mapped if layout.dismissed == layout.unknown.keys()), None):
        return exact
    texts = [{spelt_out(cell) for cell in cells if isinstance(cell, str)} for _number, cells in sheet.top]
    layouts = [layout for table in tables for layout in _candidates(sheet, table, keys, texts) if _is_near(layout)]
    best = max([*mapped, *layouts], key=_fit, default=None)
    return best and next((rival for rival in layouts if _overshadows(rival, best)), best)


def dismissal_of(sheet: Sheet, mappings: Sequence[ColumnMapping]) -> ColumnMapping | None:
    """The user's word that a sheet with just these headings is not to be read."""
    unread = [mapping for mapping in mappings if mapping.holds == NOT_READ]
    own = set(map(heading_key, headings_in(likely_header(sheet)[1]))) if unread else set()
    return next((mapping for mapping in unread if set(map(heading_key, mapping.other_headings)) == own), None)


def headings_in(cells: list[Cell]) -> list[str]:
    """Without the months of the wide form, which change from file to file."""
    return [cell[:200] for cell in cells if isinstance(cell, str) and cell and not dates.parse(cell)]


def likely_header(sheet: Sheet) -> NumberedRow:
    """Of a sheet that holds no known table: the first of the rows with most text."""
    return max(sheet.top, key=lambda row: sum(not numbers.parse(text) for text in headings_in(row[1])))


def _candidates(sheet: Sheet, table: Table, keys: list[set[str]], texts: list[set[str]]) -> Iterable[Layout]:
    hits = [len(table.known_keys & (own | spelt)) for own, spelt in zip(keys, texts, strict=True)]
    for index in nlargest(_ROWS_TRIED, range(len(hits)), key=hits.__getitem__):
        if hits[index] and (layout := _recognised(sheet, table, index)):
            yield layout


def _is_near(layout: Layout) -> bool:
    found = len(layout.bound)
    return not layout.missing or (len(layout.missing) <= found and len(layout.unknown) <= 3 * found)


def _size(layout: Layout) -> int:
    return len(layout.bound) + 2 * bool(layout.spread)


def _fit(layout: Layout) -> tuple[int, ...]:
    size = _size(layout) - len(layout.missing)
    return not layout.missing, size, bool(layout.mapping), not layout.second_header, -layout.header[0]


def _overshadows(rival: Layout, best: Layout) -> bool:
    """Sales by customer with an unusual heading or two are still sales, though they have every column of a list."""
    if best.mapping or best.missing or not rival.table.summed or rival.table is best.table:
        return False
    if not rival.missing:
        monthly = (b for b in rival.bound if b.meaning.column.kind == "month" and label_key(b.header) != "data")
        return not best.table.adds_up and any(bound.position in best.unknown for bound in monthly)
    if best.table.adds_up:
        return best.guessed and best.table.summed and _size(rival) >= _size(best) and len(rival.missing) == 1
    dated = any(b.meaning.column.kind == "month" and b.position in best.unknown for b in rival.bound)
    return dated and len(best.unknown) > 2 and all(column.kind == "number" for column in rival.missing)


def _recognised(sheet: Sheet, table: Table, index: int) -> Layout | None:
    layout = Layout(sheet, table, sheet.top[index])
    _bind_names(layout, [])
    if not _spread(layout, index) and (below := _second_header(layout, index)):
        layout.second_header = below
        _bind_names(layout, below[1])
    _complete(layout)
    return layout if layout.bound and (len(layout.bound) > 1 or layout.spread or not layout.missing) else None


def _bind_names(layout: Layout, below: list[Cell]) -> None:
    """Of two headings for one column, ours beats a usual one, and a usual one those listed after it."""
    cells, found = layout.header[1], []
    for position in range(max(len(cells), len(below))):
        top, under = (cell if isinstance(cell := cell_at(row, position), str) else "" for row in (cells, below))
        for text in dict.fromkeys(filter(None, (f"{top} {under}".strip(), top, under))):
            meaning, rank = layout.table.meaning_of(text)
            if meaning:
                found.append((rank, Bound(position, shown(text), meaning)))
                break
    best: dict[Column, int] = {}
    for rank, bound in found:
        best[bound.meaning.column] = min(rank, best.get(bound.meaning.column, rank))
    layout.bound = [bound for rank, bound in found if rank == best[bound.meaning.column]]
    layout.guessed = any(best.values())
    for column in best:
        rivals = [bound for bound in layout.bound if bound.meaning.column is column]
        if len(rivals) > 1 and (column.refers or column.name in ("utenza", "cliente")):
            nearest = max(map(_nearness, rivals))
            layout.bound = [bound for bound in layout.bound if bound not in rivals or _nearness(bound) == nearest]
            layout.guessed = True


def _nearness(bound: Bound) -> tuple[bool, bool]:
    """Exports give a code and its name side by side, and a supply point beside its customer."""
    key = spelt_out(bound.header)
    return bound.meaning.column.name in key, key.startswith("codice")


def _mapped(sheet: Sheet, tables: list[Table], mapping: ColumnMapping, keys: list[set[str]]) -> Layout | None:
    """Every mapped column must be in the file: losing one in silence would change the result."""
    table = next((table for table in tables if table.name == mapping.holds), None)
    names = {heading_key(text): name for name, text in mapping.headings.items()}
    index = next((index for index, own in enumerate(keys) if names.keys() <= own), None)
    if table is None or index is None:
        return None
    layout = Layout(sheet, table, sheet.top[index], mapping=mapping)
    others = set(map(heading_key, mapping.other_headings or ()))
    taken = {meaning.column for name in mapping.headings if (meaning := meaning_of(table, name))}
    for position, cell in enumerate(layout.header[1]):
        key = heading_key(str(cell))
        if key in names and (meaning := meaning_of(table, names[key])):
            bound = Bound(position, shown(cell), meaning)
            (layout.qualifiers if meaning.column in qualifiers.of(table) else layout.bound).append(bound)
        elif key in others:
            layout.dismissed.add(position)
        elif (meaning := table.meanings.get(key)) and meaning.column.decisive and meaning.column not in taken:
            layout.bound.append(Bound(position, shown(cell), meaning))
    if not _spread(layout, index):
        layout.second_header = _second_header(layout, index)
    _complete(layout)
    layout.dismissed &= layout.unknown.keys()
    return layout


def _spread(layout: Layout, index: int) -> bool:
    """Looks for a column per month."""
    sheet, table = layout.sheet, layout.table
    if not table.wide or not layout.bound or any(bound.meaning.column.kind == "month" for bound in layout.bound):
        return False
    if not any(is_month_heading(cell) for _number, cells in sheet.top[max(index - 1, 0) : index + 2] for cell in cells):
        return False
    keys = [bound for bound in layout.bound if bound.meaning.column.kind != "number"]
    if spread := find_spread(sheet, table, index, {bound.position: bound.meaning.column for bound in keys}):
        layout.bound, layout.spread = keys, spread
        layout.guessed = any(table.meaning_of(bound.header)[1] for bound in keys) and not layout.mapping
    return bool(spread)


def _second_header(layout: Layout, index: int) -> NumberedRow | None:
    """`Calore` may have its `kWh` in the next row, which has no figure and leaves the labels alone."""
    table, cells = layout.table, layout.header[1]
    for number, below in layout.sheet.top[index + 1 : index + 2]:
        texts = {at: cell for at, cell in enumerate(below) if isinstance(cell, str) and cell}
        if len(texts) < len(below) - below.count("") or any(map(numbers.parse, texts.values())):
            return None
        joined = {at: table.meaning_of(f"{cell_at(cells, at)} {text}")[0] for at, text in texts.items()}
        labels = [bound.position for bound in layout.bound if bound.meaning.column.kind != "number"]
        kept = all(texts.get(at) in (None, cells[at]) or joined[at] or table.meaning_of(texts[at])[0] for at in labels)
        figures = [bound for bound in layout.bound if bound.position in texts and bound.position not in labels]
        stated = any(units.multiple_named(bound.meaning.column.unit, texts[bound.position]) for bound in figures)
        if kept and (stated or any(meaning and meaning.column.kind == "number" for meaning in joined.values())):
            return number, below
    return None


def _complete(layout: Layout) -> None:
    """Everything beyond the table's own headings."""
    taken = {bound.position for bound in (*layout.bound, *layout.qualifiers)}
    taken |= layout.spread.positions if layout.spread else set()
    rows = [row[1] for row in (layout.second_header, layout.header) if row]
    layout.unknown = {at: shown(cell) for row in rows for at, cell in enumerate(row) if cell != "" and at not in taken}
    if len(layout.missing) <= max(len(layout.bound), 2):
        _find_qualifiers(layout)
        _units_below(layout)
        titles.find_units(layout)
        _drop_unitless(layout)
        titles.find_givens(layout)


def _find_qualifiers(layout: Layout) -> None:
    for position, header in list(layout.unknown.items()) if layout.table.adds_up else ():
        own = {cell_at(cells, position) for cells in layout.first_rows}
        if position in layout.dismissed or qualifiers.names_offices(header, own):
            continue
        column = qualifiers.named(layout.table, header)
        if not column:
            suggested, sure = qualifiers.suggested_by(own, header)
            column = suggested if sure and suggested in qualifiers.of(layout.table) else None
        if column:
            layout.qualifiers.append(Bound(position, layout.unknown.pop(position), Meaning(column)))


def _units_below(layout: Layout) -> None:
    below = layout.second_header[1] if layout.second_header else []
    for index, (position, header, meaning) in enumerate(layout.bound):
        text, column = str(cell_at(below, position)), meaning.column
        if not (column.unit and label_key(text)) or label_key(text) in label_key(header):
            continue
        unit = units.multiple_named(column.unit, text)
        if unit and meaning.unit in ("", "€", unit):
            layout.bound[index] = Bound(position, header, column.in_unit(unit))
        elif unit or not layout.mapping:
            message = _("Sotto «%(header)s» c’è scritto «%(text)s»: lascia una sola unità, tra %(units)s.")
            known = ", ".join(units.multiples(column.unit))
            layout.faults.append(message % {"header": header, "text": shown(text), "units": known})


def _drop_unitless(layout: Layout) -> None:
    """`Consumo` may be in kWh or in MWh: it counts only if something says which."""
    by_row = any(bound.meaning.column is qualifiers.UNIT for bound in layout.qualifiers)
    for bound in list(layout.bound):
        if bound.meaning.column.unit and not bound.meaning.unit and not (by_row and bound.meaning.column.additive):
            layout.bound.remove(bound)
            layout.unknown[bound.position] = bound.header
