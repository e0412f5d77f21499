"""What a row's sign, status and unit do to its figures."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.imports import qualifiers, units
from registers.imports.batch import Batch
from registers.imports.cells import Cell, Unreadable, cell_at, label_key, shown
from registers.imports.details import is_personal
from registers.imports.layouts import COLUMNS, Bound, Layout
from registers.imports.notation import FEW_VALUES, Notation
from registers.imports.oddities import cells_at
from registers.imports.qualifiers import CREDIT, DEBIT, LEFT_OUT, MINUS, PLUS
from registers.imports.tables import Column, Meaning
from registers.imports.values import read_choice
from registers.refusals import Problem

_ITEM = re.compile(
    "(tipo|descrizione|codice)?(voce|componente|corrispettivo|causale|articolo|descrizione)(riga|ricavo)?"
)
_NO_REVENUE = re.compile(
    r"(?i)credito\W+(d\w*\W+)?imposta|\b(bollo|interessi|mora|allacciament[oi]|cauzion\w+)\b|^iva\b"
    r"|raffrescamento|raffreddamento|^energia elettrica"
)


class Effect(NamedTuple):
    left_out: str = ""  # the status that says so
    sign: str = PLUS
    unit: str = ""


NONE = Effect()


class Misread(Exception):
    def __init__(self, error: Unreadable, header: str) -> None:
        self.error, self.header = error, header


class Effects:
    def __init__(self, layout: Layout, batch: Batch) -> None:
        self.layout, self.batch = layout, batch
        self._cells = cells_at(bound.position for bound in layout.qualifiers)
        self._of = lru_cache(1024)(self._read)
        self.meaning = lru_cache(1024)(self._meaning)
        self._sides: Counter[str] = Counter()
        self._letters: dict[str, Bound] = {}
        self._written_negative: dict[Column, bool] = {}  # in the first row to be subtracted

    def of(self, cells: list[Cell], operator: str | None) -> Effect:
        """Raises `Misread`."""
        return self._of(self._cells(cells), operator)

    def _read(self, cells: tuple[Cell, ...], operator: str | None) -> Effect:
        effect = NONE
        for bound, cell in zip(self.layout.qualifiers, cells, strict=True):
            column = bound.meaning.column
            if cell == "" or (cell == "-" and column is not qualifiers.SIGN):
                continue
            try:
                if column is qualifiers.UNIT:
                    effect = effect._replace(unit=shown(cell))
                elif column is qualifiers.CURRENCY:
                    _check_currency(cell)
                elif (value := self._choice(bound, cell, operator)) == LEFT_OUT:
                    return Effect(left_out=f"{bound.header}: {shown(cell)}")
                elif value in (MINUS, DEBIT, CREDIT) and effect.sign != MINUS:
                    effect = effect._replace(sign=value)
            except Unreadable as error:
                raise Misread(error, bound.header) from None
        return effect

    def _choice(self, bound: Bound, cell: Cell, operator: str | None) -> str:
        column, text = bound.meaning.column, str(cell).replace("−", "-")
        if not (vocabulary := self.batch.vocabulary(operator)):
            return str(column.choices.get(text) or read_choice(text, column))
        value = str(vocabulary.choice(column, bound.header, text, column.listed_choices[:2]))
        if value in (DEBIT, CREDIT):
            self._letters[text] = bound
        return value

    def _meaning(self, meaning: Meaning, unit: str) -> Meaning:
        """Of an additive column, in a row with that unit."""
        column = meaning.column
        own = units.multiple_named(column.unit, unit) if column.unit else None
        if own and meaning.unit in ("", "€", own):
            return column.in_unit(own)
        if own:
            message = _("La riga è in %(unit)s, ma l’intestazione dice %(stated)s: correggi una delle due.")
            raise Unreadable(message % {"unit": unit, "stated": meaning.unit})
        if column.unit and not meaning.unit and not unit:
            raise Unreadable(_("Manca l’unità di misura della riga."))
        others = (other.unit for other in self.layout.table.columns if other.additive and other.unit)
        if unit and not (meaning.unit and any(units.multiple_named(other, unit) for other in others)):
            message = _("La riga è in «%(unit)s», un’unità che qui non si può convertire.")
            raise Unreadable(message % {"unit": unit})
        return meaning

    def signed(self, value: Decimal, sign: str, column: Column) -> Decimal:
        if sign in (DEBIT, CREDIT) and column.additive:
            self._sides[sign] += bool(value) and float(abs(value))  # type: ignore[assignment]
        if sign == DEBIT and value < 0:
            raise Unreadable(_("Il valore è negativo e anche in Dare: lascia il segno in un posto solo."))
        if sign == MINUS and value and self._written_negative.setdefault(column, value < 0) != (value < 0):
            raise Unreadable(_("Le righe da sottrarre hanno valori sia positivi sia negativi: usa un solo segno."))
        return -abs(value) if value and sign in (MINUS, DEBIT) else value

    def closing(self, operator: str | None) -> Iterator[tuple[Problem, bool]]:
        """What to say of Dare and Avere, and whether it is a fault. Revenue is in Avere, unless most is in Dare."""
        if not self._sides[DEBIT]:
            return
        doubtful = self._sides[DEBIT] > self._sides[CREDIT]
        for letter, bound in self._letters.items() if doubtful else ():
            if vocabulary := self.batch.vocabulary(operator):
                vocabulary.ask(bound.header, qualifiers.SIGN.name, letter, (PLUS, MINUS))
        if doubtful:
            message = _("Gli importi sono soprattutto in Dare: non è chiaro quale segno abbiano Dare e Avere.")
        else:
            message = _("Le righe in Avere sono lette come ricavi; quelle in Dare si sottraggono.")
        yield Problem(message, self.layout.sheet.place, code="unknown" if doubtful else "invalid"), doubtful


def _check_currency(cell: Cell) -> None:
    if label_key(str(cell)) not in ("eur", "978"):
        raise Unreadable(_("Gli importi vanno in euro, non in «%(text)s».") % {"text": shown(cell)})


def suspects(layout: Layout, notation: Notation) -> Iterator[tuple[int, Column]]:
    """The unknown columns whose values look like a sign, a status or a unit."""
    bound = {bound.meaning.column.name for bound in layout.bound}
    for position in layout.unknown.keys() - layout.dismissed if qualifiers.of(layout.table) else ():
        cells, header = notation.others[layout, position], layout.unknown[position]
        telling = len(cells) <= FEW_VALUES or "annull" in label_key(header)
        if telling and (column := qualifiers.suggested_by(cells, header)[0]) and column.name not in bound:
            yield position, column


def suspicions(layout: Layout, notation: Notation) -> Iterator[Problem]:
    message = _("La colonna «%(header)s» sembra cambiare il significato delle righe: se è «%(name)s», chiamala così.")
    for position, column in suspects(layout, notation):
        text = message % {"header": layout.unknown[position], "name": column.name}
        yield Problem(text, layout.sheet.at(layout.header[0]), code=COLUMNS)
    for position, header in layout.unknown.items() if layout.table.summed else ():
        if position not in layout.dismissed and _lists_charges(layout, position, notation.others[layout, position]):
            message = _(
                "La colonna «%(header)s» elenca le voci della bolletta, e sommarle conterebbe due volte il calore o "
                "ciò che non è ricavo: importa il file come «righe_fatture», o tieni solo le voci da sommare."
            )
            yield Problem(message % {"header": header}, layout.sheet.at(layout.header[0]), code=COLUMNS)


def _lists_charges(layout: Layout, position: int, cells: set[Cell]) -> bool:
    """Some are no revenue, or two charges of one customer repeat the same heat."""
    if len(cells) <= FEW_VALUES and any(_NO_REVENUE.search(str(cell)[:200]) for cell in cells):
        return True
    heat = next((bound.position for bound in layout.bound if bound.meaning.column.unit in units.ENERGY), None)
    if heat is None or not _ITEM.fullmatch(label_key(layout.unknown[position])):
        return False
    labels = [bound.position for bound in layout.bound if bound.meaning.column.kind != "number"]
    same = [heat, *labels, *(at for at, header in layout.unknown.items() if is_personal(header))]
    charges: dict[tuple[Cell, ...], Cell] = {}
    rows = (row for row in layout.first_rows if str(cell_at(row, heat)).strip("0.,"))
    keyed = ((tuple(cell_at(row, at) for at in same), cell_at(row, position)) for row in rows)
    return any(charges.setdefault(key, charge) != charge for key, charge in keyed)
