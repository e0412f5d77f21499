"""Checks a total against the figures that it claims to add up."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal
from itertools import chain

from django.utils.translation import gettext as _

from registers.formats import number
from registers.imports.cells import Unreadable

ZERO = Decimal(0)
_HEADER = (ZERO, ZERO)
_FLOAT_NOISE = Decimal("1e-13")
_MOST_SUBTOTALS = 1000


def agrees(total: Decimal, candidate: Decimal) -> bool:
    """To the decimals that the total shows, and at least to the cent."""
    slack = max(Decimal(5).scaleb(min(int(total.as_tuple().exponent), -2) - 1), abs(total) * _FLOAT_NOISE)
    return abs(total - candidate) <= slack


def check_total(total: Decimal, sums: Iterable[Decimal]) -> None:
    """One of `sums` must give it. The first is the one to quote."""
    sums = list(sums)
    if not any(agrees(total, candidate) for candidate in sums):
        message = _("Il totale è %(total)s, ma la somma dei valori è %(sum)s.")
        raise Unreadable(message % {"total": number(total), "sum": number(sums[0])})


class RunningSums:
    """A total row closes the rows since any earlier one, or since the header."""

    def __init__(self) -> None:
        self._sums: dict[Hashable, Decimal] = defaultdict(Decimal)
        self._aside: dict[Hashable, Decimal] = defaultdict(Decimal)  # the part that may itself be subtotals
        self._closed: dict[Hashable, deque[tuple[Decimal, Decimal]]] = defaultdict(
            lambda: deque(maxlen=_MOST_SUBTOTALS)
        )
        self._spoilt: set[Hashable] = set()

    def add(self, column: Hashable, value: Decimal) -> None:
        self._sums[column] += value

    def add_all(self, addends: Iterable[tuple[Hashable, Decimal]], *, aside: bool) -> None:
        for column, value in addends:
            self._sums[column] += value
            if aside:
                self._aside[column] += value

    def add_column(self, column: Hashable, values: Iterable[Decimal | None]) -> None:
        self._sums[column] = sum([value for value in values if value is not None], self._sums[column])

    def spoil(self, column: Hashable) -> None:
        """A cell could not be read, so the total's own error would only repeat that one."""
        self._spoilt.add(column)

    def spoil_all(self) -> None:
        self._spoilt.add(None)

    def gives(self, column: Hashable, total: Decimal) -> bool:
        return any(agrees(total, candidate) for candidate in self._candidates(column, total))

    def check(self, column: Hashable, total: Decimal) -> None:
        try:
            if not (self._spoilt & {column, None} or self.gives(column, total)):
                check_total(total, self._candidates(column, total))
        finally:
            self._closed[column].append((self._sums[column], self._aside[column]))

    def _candidates(self, column: Hashable, total: Decimal) -> Iterator[Decimal]:
        now, aside = self._sums[column], self._aside[column]
        for start, start_aside in chain(reversed(self._closed[column]), [_HEADER]):
            if start != now or not total or start is ZERO:
                yield now - start
                if aside != start_aside:
                    yield now - start - (aside - start_aside)
