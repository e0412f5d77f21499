"""Keeps a billing table's lines on disk while it is checked, as the runs in which they will be staged."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from registers.files import scratch
from registers.invoices.storing import staging
from registers.invoices.storing.staging import Staged


class About(NamedTuple):
    """What the checks need to know of a line beyond its values."""

    position: int  # among all the lines read
    sheet: int
    row: int
    mark: int  # a hash of all its cells
    suspect: bool  # it may be a total


class Spool:
    def __init__(self, documents_a_shelf: int) -> None:
        self.count, self._size, self._shelved = 0, documents_a_shelf, 0
        self._waiting: dict[int, list[tuple[Staged, tuple[Any, ...]]]] = defaultdict(list)
        self._runs: scratch.Shelves[tuple[int, str]] = scratch.Shelves()
        self._abouts: scratch.Shelves[list[tuple[Any, ...]]] = scratch.Shelves()  # of each run, by column

    def extend(self, lines: Sequence[Staged], abouts: Iterable[tuple[Any, ...]]) -> None:
        waiting, size = self._waiting, self._size
        for pair in zip(lines, abouts, strict=True):
            waiting[pair[0][0] // size].append(pair)
        self.count += len(lines)
        if self.count - self._shelved >= scratch.PIECE:
            self._shelve()
            self._runs.flush()
            self._abouts.flush()

    def _shelve(self) -> None:
        for shelf, waiting in self._waiting.items():
            lines, abouts = zip(*waiting, strict=True)
            self._runs.add(shelf, staging.run_of(lines))
            self._abouts.add(shelf, list(zip(*abouts, strict=True)))
        self._waiting.clear()
        self._shelved = self.count

    def shelves(self) -> list[int]:
        self._shelve()
        return sorted(self._runs.names())

    def is_plain(self, shelf: int) -> bool:
        """No line of it may be a total, and none is there twice."""
        marks: list[int] = []
        for _positions, _sheets, _rows, own, suspects in self._abouts.read(shelf):
            if any(suspects):
                return False
            marks += own
        return len(set(marks)) == len(marks)

    def runs(self, shelf: int) -> Iterator[tuple[int, str]]:
        return self._runs.read(shelf)

    def lines(self, shelf: int) -> Iterator[list[tuple[Staged, About]]]:
        """Run by run, in the order of the file."""
        for run, columns in zip(self._runs.read(shelf), self._abouts.read(shelf), strict=True):
            yield list(zip(staging.decode(*run), map(About, *columns), strict=True))
