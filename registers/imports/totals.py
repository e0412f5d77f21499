"""Checks a total against the figures that it claims to add up."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from registers.imports.cells import Unreadable
from registers.pages.formats import number

ZERO = Decimal(0)
_FLOAT_NOISE = Decimal("1e-13")
_MOST_SUBTOTALS = 1000


def check_total(total: Decimal, sums: Iterable[Decimal]) -> None:
    """One of `sums` must give it, to the decimals that it shows and at least to the cent.

    The first is the one to quote.
    """
    slack = max(Decimal(5).scaleb(min(int(total.as_tuple().exponent), -2) - 1), abs(total) * _FLOAT_NOISE)
    sums = list(sums)
    if not any(abs(total - candidate) <= slack for candidate in sums):
        message = _("Il totale è %(total)s, ma la somma dei valori è %(sum)s.")
        raise Unreadable(message % {"total": number(total), "sum": number(sums[0])})


class RunningSums:
    """A total row closes the rows since any earlier one, or since the header."""

    def __init__(self) -> None:
        self._sums: dict[Hashable, Decimal] = defaultdict(Decimal)
        self._closed: dict[Hashable, list[Decimal]] = defaultdict(list)
        self._spoilt: set[Hashable] = set()

    def add(self, column: Hashable, value: Decimal) -> None:
        self._sums[column] += value

    def spoil(self, column: Hashable) -> None:
        """A cell could not be read, so the total's own error would only repeat that one."""
        self._spoilt.add(column)

    def check(self, column: Hashable, total: Decimal) -> None:
        now, closed = self._sums[column], self._closed[column]
        starts = [start for start in reversed(closed[-_MOST_SUBTOTALS:]) if start != now or not total]
        closed.append(now)
        if column not in self._spoilt:
            check_total(total, (now - start for start in (*starts, ZERO)))
