"""The series of a year's invoice numbers, and the numbers that each one skips."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from registers.invoices.reading.numbers import tokens

CREDIT_NOTES = "(NC)"  # marks a series of credit notes that is written like one of invoices
_LONGEST_SERIAL = 18


class Issued(NamedTuple):
    number: str
    credit_note: bool
    amount_eur: Decimal
    first_day: date | None  # of supply


class Skip(NamedTuple):
    first: int
    last: int
    supplied_from: date | None  # the earliest supply of the invoices on either side


@dataclass
class Series:
    first: int
    last: int
    count: int
    mean_eur: Decimal
    opening_supply: date | None
    skips: list[Skip] = field(default_factory=list)


def series_of(documents: Iterable[Issued], year: int) -> dict[str, Series]:
    """By name: the letters and the figures that stay the same while the serial runs."""
    shapes: dict[tuple[str, int], list[tuple[list[int], Issued]]] = defaultdict(list)
    for document in documents:
        parts = tokens(document.number, year)
        figures = [int(part[-_LONGEST_SERIAL:]) for part in parts if part[0] in "0123456789"]
        if len(figures) > 1 and year in figures:
            figures.remove(year)
        if figures:
            letters = " ".join(sorted(part for part in parts if part[0] not in "0123456789"))
            shapes[letters, len(figures)].append((figures, document))
    named: dict[str, list[tuple[int, Issued]]] = defaultdict(list)
    for (letters, _size), alike in shapes.items():
        for name, serial, document in _serials(letters, alike, year % 100):
            named[name].append((serial, document))
    return {name: _series(serials) for whole in sorted(named) for name, serials in _by_kind(whole, named[whole])}


def _serials(
    letters: str, alike: Sequence[tuple[list[int], Issued]], short_year: int
) -> Iterator[tuple[str, int, Issued]]:
    """The serial is the figure that varies most. The others make series only if serials repeat between them."""
    columns = list(zip(*(figures for figures, _document in alike), strict=True))
    place = max(
        range(len(columns)), key=lambda at: (len(set(columns[at])), set(columns[at]) != {short_year}, max(columns[at]))
    )
    serials, prefix = columns[place], str(short_year)
    if all(serial >= 10**4 and str(serial).startswith(prefix) for serial in serials):
        serials = tuple(int(str(serial)[2:]) for serial in serials)
    one_run = len(set(zip(serials, (document.credit_note for _figures, document in alike), strict=True))) == len(alike)
    steady = [at for at, column in enumerate(columns) if at != place and set(column) != {short_year}]
    steady = [at for at in steady if not one_run or len(set(columns[at])) == 1]
    for serial, (figures, document) in zip(serials, alike, strict=True):
        yield " ".join([letters, *(str(figures[at]) for at in steady)]).strip(), serial, document


def _by_kind(name: str, serials: list[tuple[int, Issued]]) -> list[tuple[str, list[tuple[int, Issued]]]]:
    """Credit notes share the invoices' run of numbers, unless a number is on both."""
    invoices, notes = ([pair for pair in serials if pair[1].credit_note == kind] for kind in (False, True))
    if {serial for serial, _document in invoices}.isdisjoint(serial for serial, _document in notes):
        return [(name, serials)]
    return [(name, invoices), (f"{name} {CREDIT_NOTES}".strip(), notes)]


def _series(serials: list[tuple[int, Issued]]) -> Series:
    ordered = sorted(serials, key=lambda pair: pair[0])
    total = sum(-abs(row.amount_eur) if row.credit_note else row.amount_eur for _serial, row in ordered)
    found = Series(ordered[0][0], ordered[-1][0], len(ordered), Decimal(total) / len(ordered), ordered[0][1].first_day)
    for (low, before), (high, after) in pairwise(ordered):
        if high > low + 1:
            days = filter(None, (before.first_day, after.first_day))
            found.skips.append(Skip(low + 1, high - 1, min(days, default=None)))
    return found
