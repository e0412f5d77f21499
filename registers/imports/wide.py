"""The header of the wide form: a column per month, and somewhere a word that says what the figures are."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import PurePath
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.imports import dates
from registers.imports.cells import Cell, cell_at, label_key, shown, words
from registers.imports.sheets import Sheet
from registers.imports.tables import YEAR, Column, Meaning, Table

_TOTAL = (
    r"(?:(?:sub|gran[d]?)[- ]?)?tot(?:al[ei]?|als)?\b\.?|somm[ae]\b(?! di)|sum\b(?! of)"
    r"|(?:zwischen|gesamt)?(?:summe|ergebnis)\b"
    r"|gesamt\b|complessivo\b|risultato\b|riporto\b|a riportare\b|riepilogo\b"
)
TOTAL = re.compile(rf"(?i)\W*(?:{_TOTAL})|.* (?:totale?|risultato|ergebnis|somma)\W*$")
_JUST_TOTAL = re.compile(
    rf"(?i)\W*(?:{_TOTAL})(?:\W+(?:generale|complessivo|parziale|clienti|utenze|mese|fattura|documento|imponibile))*\W*"
)


class MonthColumn(NamedTuple):
    position: int
    header: str
    month: Cell | None  # as written; `None` in a column of totals
    measure: Meaning | None  # `None` where each row says


@dataclass
class Spread:
    months: list[MonthColumn]
    last_header_row: int
    measure_positions: list[int] = field(default_factory=list)  # the columns in which a row names its measure
    year: int | None = None  # of months written without one, where the rows have none either
    problems: list[str] = field(default_factory=list)

    @property
    def positions(self) -> set[int]:
        return {*(column.position for column in self.months), *self.measure_positions}


def is_just_total(text: str) -> bool:
    """Unlike `Total Italia S.p.A.`, or `Totale energia termica`, which may be a line's own name."""
    return bool(_JUST_TOTAL.fullmatch(text[:200]))


def is_surely_total(text: str) -> bool:
    """`Totale Rossi` is nobody's name, though `Total Italia` and `Somma Lombardo` are."""
    return is_just_total(text) or bool(re.search(r"(?i)^\W*(sub\W?)?(totale|tot\.)|^subtotal| totale?$", text[:200]))


def is_month_heading(cell: Cell) -> bool:
    """Whether it is worth a closer look."""
    return bool(dates.parse(cell)) or (isinstance(cell, str) and bool(dates.HINT.search(cell[:200])))


def measure_in(table: Table, text: str) -> Meaning | None:
    """The one number column that the text names, by header or by unit alone, among any other words."""
    return _measure_in(table, text)


@lru_cache(maxsize=4096)
def _measure_in(table: Table, text: str) -> Meaning | None:
    parts = words(text)
    runs = {label_key(" ".join(parts[at : at + size])) for size in range(1, 5) for at in range(len(parts))}
    if runs & {"migliaia", "milioni", "mila", "mln", "keur", "meur", "eurmwh", "eurkwh"}:
        return None
    found = {meaning for run in runs for meaning in _measures(table).get(run, ())}
    return found.pop() if len(found) == 1 else None


@cache
def _measures(table: Table) -> dict[str, set[Meaning]]:
    measures = defaultdict(set)
    usual = ((key, meaning) for key, (meaning, _rank) in table.usual_meanings.items() if meaning.unit)
    for key, meaning in (*table.meanings.items(), *usual):
        if meaning.column.kind == "number" and not meaning.column.adds_to:
            for name in filter(None, (key, label_key(meaning.unit))):
                measures[name].add(meaning)
    return dict(measures)


def find_spread(sheet: Sheet, table: Table, index: int, keys: dict[int, Column]) -> Spread | None:
    """`index` is the row that names the key columns. The header may take in the row below it, or the one above."""
    number, cells = sheet.top[index]
    options = [([cells], number)]
    for below_number, below in sheet.top[index + 1 : index + 2]:
        if all(cell_at(below, position) in ("", cells[position]) for position in keys):
            options.insert(0, ([_carried(cells, keys, len(below)), below], below_number))
    if index:
        options.append(([_carried(sheet.top[index - 1][1], keys, len(cells)), cells], number))
    spreads = []
    for rows, last_row in options:
        positions = (position for position in range(max(map(len, rows))) if position not in keys)
        columns = (_month_column(table, at, [cell_at(row, at) for row in rows]) for at in positions)
        spread = Spread([column for column in columns if column], last_row)
        if any(column.month is not None for column in spread.months):
            spreads.append(spread)
    if not spreads:
        return None
    spread = next((spread for spread in spreads if all(column.measure for column in spread.months)), spreads[0])
    if not all(column.measure for column in spread.months):
        _find_measure(spread, sheet, table, index, keys)
    if YEAR not in keys.values() and any(dates.month_number(column.month or "") for column in spread.months):
        spread.year = year_in_title(sheet, index)
        if not spread.year:
            spread.problems.append(_("I mesi sono senza anno: scrivili come gen-25, o aggiungi la colonna «anno»."))
    return spread


def year_in_title(sheet: Sheet, index: int) -> int | None:
    """`Anno 2024` above the header, or a sheet named `2024`, with no other year in sight: that could be a season."""
    titles = " ".join(str(cell) for _number, cells in sheet.top[:index] for cell in cells)
    stated = re.search(r"(?i)\banno:?\s+(20\d\d)\b(?!\s?[-/–])", f"{titles} anno {sheet.name}")
    years = set(re.findall(r"\b20\d\d\b", f"{titles} {sheet.name}"))
    return int(stated[1]) if stated and len(years) == 1 else None


def _carried(cells: list[Cell], keys: dict[int, Column], width: int) -> list[Cell]:
    """A heading over several columns is written in the first of them."""
    carried: list[Cell] = []
    for position in range(max(width, len(cells))):
        cell = "" if position in keys else cell_at(cells, position)
        carried.append(carried[-1] if cell == "" and carried and position not in keys else cell)
    return carried


def _month_column(table: Table, position: int, cells: list[Cell]) -> MonthColumn | None:
    header = " ".join(dict.fromkeys(shown(cell) for cell in cells if cell != ""))
    if cells[-1] == "" and not TOTAL.match(header):
        return None
    if not (TOTAL.match(header) or any(map(is_month_heading, cells))):
        return None
    measure = measure_in(table, header)
    for cell in cells:
        if dates.parse(cell):
            return MonthColumn(position, header, cell, measure)
    # Among other words a month counts only beside a measure: "Note gen-24" holds no figures.
    parts = re.findall(r"[^\W_]+", header)[:12]
    for size in (3, 2, 1):
        for at in range(len(parts) - size + 1):
            text = " ".join(parts[at : at + size])
            is_month = dates.parse(text) or (text.isalpha() and dates.month_number(text))
            if is_month and (measure or size == len(parts)):
                return MonthColumn(position, header, text, measure)
    return MonthColumn(position, header, None, measure) if TOTAL.match(header) else None


def _find_measure(spread: Spread, sheet: Sheet, table: Table, index: int, keys: dict[int, Column]) -> None:
    """The table's only number, else what each row says, else a title, the sheet's name or the file's."""
    numbers = [column for column in table.columns if column.kind == "number"]
    measure = Meaning(numbers[0]) if len(numbers) == 1 else None
    if not measure:
        body = [cells for number, cells in sheet.top if number > spread.last_header_row]
        free = [at for at in range(len(sheet.top[index][1])) if at not in keys and at not in spread.positions]
        spread.measure_positions = [
            at for at in free if 2 * sum(bool(measure_in(table, str(cell_at(row, at)))) for row in body) > len(body) / 2
        ]
        if spread.measure_positions:
            return
        titles = [" ".join(map(str, cells)) for _number, cells in reversed(sheet.top[:index])]
        named = (measure_in(table, text) for text in (*titles, sheet.name, PurePath(sheet.upload.name).stem))
        measure = next(filter(None, named), None)
    if measure:
        spread.months = [column._replace(measure=column.measure or measure) for column in spread.months]
    else:
        message = _("Non è scritto che cosa contengono i mesi: aggiungi la colonna «grandezza», con %(names)s.")
        spread.problems.append(message % {"names": " / ".join(column.name for column in numbers)})
