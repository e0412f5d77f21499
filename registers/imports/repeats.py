"""Tells a row that equals an earlier one in every column, remembering 8 bytes of each."""

from array import array
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from itertools import compress, repeat
from operator import not_
from typing import Any

from registers.files.scratch import Marks
from registers.imports.cells import Cell
from registers.imports.records import Record
from registers.imports.runs import Run

Detail = tuple[object, ...]


class Repeats:
    def __init__(self) -> None:
        self.numbers = array("i")  # of the rows that repeat another
        self._seen = Marks()

    def is_new(
        self, number: int, operator: str | None, records: list[Record], unread: Iterable[Cell], detail: Detail
    ) -> bool:
        read = [_as_marked(value) for values, _at in records for value in values.values()]
        if not (new := self._seen.add(hash((operator, *read, *records[0][0], *unread, detail)))):
            self.numbers.append(number)
        return new

    def are_new(
        self, run: Run, figures: Collection[str], unread: Iterable[Sequence[Cell]], details: Sequence[Detail]
    ) -> list[bool]:
        """The same marks, by column."""
        read = (_all_as_marked(own) if field in figures else own for field, own in run.values.items())
        rows = zip(repeat(run.operator), *read, *map(repeat, run.values), *unread, details, strict=False)
        new = list(map(self._seen.add, map(hash, rows)))
        self.numbers.extend(compress(run.numbers, map(not_, new)))
        return new


def _as_marked(value: object) -> object:
    """Figures go by their text, since -1 and -2 have the same hash."""
    return str(value.normalize()) if type(value) is Decimal else value


def _all_as_marked(figures: list[Any]) -> Iterable[object]:
    return (
        map(str, map(Decimal.normalize, figures)) if set(map(type, figures)) == {Decimal} else map(_as_marked, figures)
    )
