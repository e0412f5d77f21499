"""Tells the lines of an exported document that only add up its other lines."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from registers.imports.cells import words
from registers.imports.totals import agrees
from registers.imports.wide import is_just_total

_LONGEST_RUN = 500
_MOST_SUBTOTALS = 200  # in one document that are compared with all its lines


class Entry(NamedTuple):
    description: str
    amount: Decimal
    unit: str
    point: str
    suspect: bool  # says «totale», or says nothing


def sorted_out(entries: Sequence[Entry]) -> Iterator[tuple[int, bool]]:
    """The index of each line that is a subtotal (true), or claims to be one and does not add up (false).

    `Totale energia termica` beside no other line of energy is that line's own name.
    """
    plain = [entry for entry in entries if not entry.suspect]
    named = [entry for entry in entries if entry.description and not is_just_total(entry.description)]
    suspects = [index for index, entry in enumerate(entries) if entry.suspect]
    for rank, index in enumerate(suspects):
        entry = entries[index]
        nameless = not entry.description or is_just_total(entry.description)
        runs = (entries[max(index - _LONGEST_RUN, 0) : index][::-1], entries[index + 1 : index + _LONGEST_RUN])
        sums = []
        for run in ([other for other in run if not other.suspect] for run in runs):
            sums += list(accumulate(other.amount for other in run))[0 if _may_sum(entry, run[:1]) else 1 :]
        alike = []
        if rank < _MOST_SUBTOTALS or index == suspects[-1]:
            subject = set(words(entry.description)) - {"totale", "tot", "subtotale", "somma"}
            alike = [other for other in plain if subject and subject <= set(words(other.description))]
            groups = (
                plain,
                alike,
                [other for other in named if other is not entry] if nameless else [],
                [other for other in plain if entry.unit and other.unit == entry.unit],
                [other for other in plain if entry.point and other.point == entry.point],
            )
            sums += [sum((other.amount for other in group), Decimal(0)) for group in groups if _may_sum(entry, group)]
        if any(agrees(entry.amount, total) for total in sums):
            yield index, True
        elif alike or (named and is_just_total(entry.description)):
            yield index, False


def _may_sum(entry: Entry, lines: Sequence[Entry]) -> bool:
    """A line in kWh that costs as much as the one fixed charge is not its total."""
    return len(lines) > 1 or (len(lines) == 1 and entry.unit in ("", lines[0].unit))
