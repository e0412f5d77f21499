"""What there is to say of a sheet's rows, each thing once."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import ngettext

from registers.formats import number
from registers.imports.batch import Batch
from registers.imports.cells import Cell, Unreadable, shown
from registers.imports.sheets import Sheet, row_of
from registers.refusals import Problem

MAX_PROBLEMS = 1000  # in one sheet

_MOST_ROWS_NAMED = 8


class Remarks:
    def __init__(self, sheet: Sheet, batch: Batch) -> None:
        self.sheet, self.batch = sheet, batch
        self.number = 0  # of the row being read
        self.failures = 0
        self.exhausted = False
        self._said: set[str] = set()

    def fail(self, message: str, header: str = "", code: str = Unreadable.code, number: int = 0) -> None:
        place = self.sheet.at(number or self.number)
        self.batch.problems.append(Problem(message, place.column(header) if header else place, code=code))
        self.failures += 1
        self.exhausted = self.failures >= MAX_PROBLEMS

    def say_once(self, message: str, cell: Cell = "", number: int = 0) -> None:
        if message not in self._said:
            self._said.add(message)
            place = self.sheet.at(number or self.number)
            self.batch.notices.append(Problem(message % {"text": shown(cell)}, place))


@dataclass(frozen=True)
class Shared(Problem):
    """The same problem in several rows."""

    rows: tuple[str, ...] = ()


def rows_of(problem: Problem) -> tuple[str, ...]:
    return problem.rows if isinstance(problem, Shared) else (row_of(problem),)


def grouped(problems: Iterable[Problem]) -> list[Problem]:
    """Those that say the same of one column of one sheet become one, at the first of their rows."""
    alike: dict[tuple[str, ...], list[tuple[int, Problem]]] = defaultdict(list)
    for problem in problems:
        row = row_of(problem)
        sheet = row.rstrip("0123456789")
        alike[problem.message, sheet, problem.place[len(row) :]].append((int(row[len(sheet) :][:9] or 0), problem))
    return [_as_one(sorted(own, key=lambda item: item[0])) for own in alike.values()]


def _as_one(alike: list[tuple[int, Problem]]) -> Problem:
    first, others = alike[0][1], [row for row, _problem in alike[1:] if row != alike[0][0]]
    if not others:
        return first
    text = ngettext(
        "Lo stesso vale per %(count)s altra riga: %(rows)s.",
        "Lo stesso vale per altre %(count)s righe: %(rows)s.",
        len(others),
    )
    text %= {"count": number(len(others)), "rows": listed(others)}
    rows = tuple(row_of(problem) for _row, problem in alike)
    return Shared(f"{first.message} {re.sub(r'…[.]$', '…', text)}", first.place, first.field, first.code, rows)


def listed(rows: list[int]) -> str:
    return ", ".join(map(str, rows[:_MOST_ROWS_NAMED])) + ("…" if len(rows) > _MOST_ROWS_NAMED else "")
