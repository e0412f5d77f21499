"""The earlier documents that an invoice says it corrects or settles, however it writes their numbers."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from registers.invoices.allocation import periods
from registers.invoices.allocation.verdicts import DEBIT_NOTES
from registers.invoices.issued.models import Invoice
from registers.invoices.reading import numbers

Order = tuple[date, int, int, str]


class Reference(NamedTuple):
    number: str
    day: str
    positions: frozenset[int]  # of the lines that it is for; none: all
    declared: bool  # in the field made for it, and not merely in a sentence

    def kin(self, row: Invoice) -> list[str]:
        years = [int(self.day[:4])] if self.day else [row.year, row.year - 1]
        return [numbers.kin(self.number, year) for year in years]


def order(issued_on: date, type_: str, credit_note: bool, number: str) -> Order:
    """A document can correct only those before it. Within a day, the notes come after the invoices."""
    rank = 2 if credit_note else 1 if type_ in DEBIT_NOTES else 0
    return issued_on, rank, numbers.parse(number, issued_on.year).serial, number


def order_of(row: Invoice) -> Order:
    return order(row.issued_on, row.type, row.credit_note, row.number)


def references(row: Invoice) -> list[Reference]:
    document = row.document
    declared = row.extras.links or ([(*document.corrects, ())] if document.corrects[0] else [])
    positions = {line.number: position for position, line in enumerate(document.lines)} if declared else {}
    found = [
        Reference(number, day, frozenset(positions[line] for line in lines if line in positions), True)
        for number, day, lines in declared
    ]
    note = row.credit_note or row.type in DEBIT_NOTES
    if note and not found:
        found += [Reference(*named, frozenset(), False) for named in numbers.mentioned(document.remark)]
    for position, line in enumerate(document.lines):
        if note or line.amount[0] == "-":
            found += [Reference(*named, frozenset([position]), False) for named in numbers.mentioned(line.description)]
    return found


class Links:
    """A document's references, each with the stored versions of the invoice that it names."""

    def __init__(
        self,
        row: Invoice | None,
        named: Sequence[Reference] = (),
        by_kin: Mapping[str, Sequence[Invoice]] | None = None,
    ) -> None:
        found = [(reference, _versions(row, reference, by_kin or {})) for reference in named] if row else []
        self.found = [(reference, versions) for reference, versions in found if versions]
        self.missing = any(reference.declared and not versions for reference, versions in found)
        self.named = bool(self.found or self.missing)
        self.targets = {target.pk: target for _reference, versions in self.found for target in versions}
        self._by_line: dict[int | None, set[int]] = defaultdict(set)
        for reference, versions in self.found:
            for position in reference.positions or [None]:
                self._by_line[position].update(target.pk for target in versions)
        self._general = frozenset(self._by_line.pop(None, ()))

    def of_line(self, position: int) -> frozenset[int] | None:
        """None where it names no document."""
        return frozenset(self._by_line.get(position, ())) or self._general or (frozenset() if self.missing else None)

    def total_of(self, documents: Iterable[int]) -> Decimal:
        amounts = {
            (row.number, row.issued_on): row.signed_amount_eur for row in map(self.targets.__getitem__, documents)
        }
        return sum(amounts.values(), Decimal(0))

    @cached_property
    def period(self) -> periods.Period | None:
        """Of all that it corrects, if each is stored and its versions agree."""
        found = [{(row.first_day, row.last_day) for row in versions} for _reference, versions in self.found]
        if self.missing or any(len(days) > 1 for days in found):
            return None
        return periods.hull((first, last) for days in found for first, last in days if first and last)


NO_LINKS = Links(None)


def _versions(row: Invoice, reference: Reference, by_kin: Mapping[str, Sequence[Invoice]]) -> list[Invoice]:
    before = order_of(row)
    for key in reference.kin(row):
        earlier = [other for other in by_kin.get(key, ()) if order_of(other) < before]
        same_day = [other for other in earlier if other.issued_on.isoformat() == reference.day]
        found = _closest(reference.number, same_day) or _closest(reference.number, earlier) or same_day
        found = [other for other in found if not other.credit_note] or found
        # Under Art. 73 one number is several documents, and only the day tells which.
        several = any(other.extras.art73 for other in found) and len({other.issued_on for other in found}) > 1
        if found:
            return found if len({other.number for other in found}) == 1 and not several else []
    return []


def _closest(number: str, rows: list[Invoice]) -> list[Invoice]:
    exact = [row for row in rows if row.number == number]
    return exact or [row for row in rows if numbers.parse(row.number, row.year) == numbers.parse(number, row.year)]
