"""How a file writes its numbers and dates, decided from all of them before any is read."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice, zip_longest
from typing import Self

from registers.imports import dates, numbers
from registers.imports.cells import Cell
from registers.imports.layouts import Layout
from registers.imports.tables import Column

FEW_VALUES = 30  # a column with no more may be a status or a sign; one with more is a name or a figure

_ROWS_AT_ONCE = 2000
_LEADING_ZERO = re.compile(r"0(?<![0-9.,]0)")
_SHAPE = str.maketrans("0123456789\0", "11111111110")


@dataclass
class Notation:
    declared_mark: str = ""  # by the user, for a file that does not settle it
    # How many of a column's cells prove each mark, and under "" how many could have either.
    marks: dict[tuple[Layout, int], Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    swappable: set[dates.Written] = field(default_factory=set)
    moments: dict[tuple[Layout, int], set[Cell]] = field(default_factory=lambda: defaultdict(set))
    # What each unknown column holds, until that is more than a few values.
    others: dict[tuple[Layout, int], set[Cell]] = field(default_factory=lambda: defaultdict(set))
    # Where only plausibility tells: the mark of a sheet, or a column that writes `1.234` unlike the others.
    plausible_marks: dict[Layout, str] = field(default_factory=dict)
    contrary: set[tuple[Layout, Column]] = field(default_factory=set)

    @classmethod
    def of(cls, layouts: Iterable[Layout], declared_mark: str = "") -> Self:
        notation = cls(declared_mark)
        for layout in layouts:
            notation._survey(layout)
        return notation

    def _survey(self, layout: Layout) -> None:
        """Column by column, since a column has few different shapes however many its rows."""
        kinds = {bound.position: bound.meaning.column.kind for bound in layout.bound}
        kinds |= {column.position: "number" for column in layout.month_columns}
        rows = layout.body()
        while chunk := [cells for _number, cells in islice(rows, _ROWS_AT_ONCE)]:
            for position, cells in enumerate(zip_longest(*chunk, fillvalue="")):
                if kinds.get(position) == "number":
                    _count_marks([cell for cell in cells if isinstance(cell, str)], self.marks[layout, position])
                elif kinds.get(position) in ("month", "day"):
                    self.moments[layout, position].update(cells)
                elif position in layout.unknown and len(self.others[layout, position]) <= FEW_VALUES:
                    self.others[layout, position].update(cells)
        written = {cell for (own, _at), cells in self.moments.items() if own is layout for cell in cells}
        written.update(column.month for column in layout.month_columns if column.month)
        written.update(end for cell in list(written) for end in dates.ends_of(cell) or ())
        self.swappable |= {found for found in map(dates.parse, written) if found and found.swappable}

    def declared_for(self, layout: Layout) -> str:
        return self.declared_mark or (layout.mapping.decimal_mark if layout.mapping else "")

    def decimal_mark(self, layout: Layout, position: int) -> str:
        """The file's. Where its columns disagree, that of most of the column's cells; "" if nothing tells.

        One stray `100.5` in an Italian file must not turn its column's `1.234` into decimals.
        """
        fallback = self.declared_for(layout) or self.plausible_marks.get(layout, "")
        used = {mark for marks in self.marks.values() for mark in marks if mark}
        if len(used) < 2:
            return used.pop() if used else fallback
        own = self.marks[layout, position]
        proven = [mark for mark, _count in own.most_common() if mark]
        settled = len(proven) > 1 or (proven and own[proven[0]] > own[""])
        return proven[0] if settled else fallback

    def month_first(self, *, for_months: bool) -> bool | None:
        """Day first, as in Italy, unless only the American order gives dates.

        `None` where months all read as days of January, the way American firsts of the month would.
        """
        if any((written.day or 0) > 12 for written in self.swappable):
            return False
        if any(written.month > 12 for written in self.swappable):
            return True
        return None if for_months and all(written.month == 1 for written in self.swappable) else False


def _count_marks(texts: list[str], marks: Counter[str]) -> None:
    shapes = _LEADING_ZERO.sub("\0", "\x1e".join(texts)).translate(_SHAPE).split("\x1e")
    for shape, count in Counter(shapes).items():
        if (mark := _mark_of(shape[:80])) is not None:
            marks[mark] += count


@lru_cache(maxsize=4096)
def _mark_of(shape: str) -> str | None:
    """`None` where the number tells nothing and needs nothing."""
    number = numbers.parse(shape)
    return number.mark if number and (number.mark or number.is_ambiguous) else None
