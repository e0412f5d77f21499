"""How a file writes its numbers and dates, decided from all of them before any is read."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from registers.imports import dates, numbers
from registers.imports.cells import Cell, cell_at
from registers.imports.headers import Layout


@dataclass
class Notation:
    declared_mark: str = ""  # by the user, for a file that does not settle it
    # How many of a column's cells prove each mark, and under "" how many could have either.
    marks: dict[tuple[Layout, int], Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    swappable: set[dates.Written] = field(default_factory=set)

    @classmethod
    def of(cls, layouts: Iterable[Layout], declared_mark: str = "") -> Self:
        notation = cls(declared_mark)
        for layout in layouts:
            notation._survey(layout)
        return notation

    def _survey(self, layout: Layout) -> None:
        kinds = {bound.position: bound.meaning.column.kind for bound in layout.bound}
        kinds |= {column.position: "number" for column in layout.month_columns}
        figures = [(at, self.marks[layout, at]) for at, kind in kinds.items() if kind == "number"]
        moments = [at for at, kind in kinds.items() if kind in ("month", "day")]
        written: set[Cell] = {column.month for column in layout.month_columns if column.month}
        for _number, cells in layout.body():
            for position, marks in figures:
                cell = cell_at(cells, position)
                if isinstance(cell, str) and not cell.isdigit() and (number := numbers.parse(cell)):
                    marks[number.mark] += bool(number.mark) or number.is_ambiguous
            written.update(cell_at(cells, position) for position in moments)
        self.swappable |= {found for found in map(dates.parse, written) if found and found.swappable}

    def decimal_mark(self, layout: Layout, position: int) -> str:
        """The file's. Where its columns disagree, that of most of the column's cells; "" if nothing tells.

        One stray `100.5` in an Italian file must not turn its column's `1.234` into decimals.
        """
        used = {mark for marks in self.marks.values() for mark in marks if mark}
        if len(used) < 2:
            return used.pop() if used else self.declared_mark
        own = self.marks[layout, position]
        proven = [mark for mark, _count in own.most_common() if mark]
        settled = len(proven) > 1 or (proven and own[proven[0]] > own[""])
        return proven[0] if settled else self.declared_mark

    def month_first(self, *, for_months: bool) -> bool | None:
        """Day first, as in Italy, unless only the American order gives dates.

        `None` where months all read as days of January, the way American firsts of the month would.
        """
        if any((written.day or 0) > 12 for written in self.swappable):
            return False
        if any(written.month > 12 for written in self.swappable):
            return True
        return None if for_months and all(written.month == 1 for written in self.swappable) else False
