"""Which stored rows are one document. A billing table seldom writes a number as its e-invoice does."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from registers.invoices.allocation.bills import Bill
from registers.invoices.issued.models import Invoice
from registers.invoices.issued.sellers import Sellers
from registers.invoices.reading import numbers


class Family(NamedTuple):
    """The copies and rivals of one document."""

    bills: list[Bill]
    twin: Invoice | None = None  # another document, which this one probably repeats
    cancellations: Sequence[Invoice] = ()  # the rows that call it cancelled: each is a family of its own

    @property
    def rows(self) -> list[Invoice]:
        return [bill.invoice for bill in self.bills]

    @property
    def in_table(self) -> bool:
        return all(bill.invoice.format == "table" for bill in self.bills)


def by_key(rows: Iterable[Invoice], sellers: Sellers) -> list[list[Invoice]]:
    """The exchange system's key: seller, year, number, credit note or not; under Art. 73, the whole date."""
    alike: dict[object, list[Invoice]] = defaultdict(list)
    for row in rows:
        alike[sellers.name(row), row.year, row.number, row.credit_note].append(row)
    groups: dict[object, list[Invoice]] = defaultdict(list)
    for key, group in alike.items():
        by_day = any(row.extras.art73 for row in group)
        for row in group:
            groups[key, by_day and row.issued_on].append(row)
    return list(groups.values())


def families(bills: dict[int, Bill], sellers: Sellers) -> list[Family]:
    """Most bills share neither of their keys with another, and there is nothing to compare them with."""
    holders = Counter([key for bill in bills.values() for key in (bill.kin, bill.twin_key) if key])
    near = {pk: bill for pk, bill in bills.items() if holders[bill.kin] > 1 or holders.get(bill.twin_key, 0) > 1}
    cancelling = [near.pop(pk) for pk, bill in list(near.items()) if bill.invoice.cancels]
    compared = _with_cancellations(_compared(near, sellers), cancelling, sellers)
    return [Family([bill]) for pk, bill in bills.items() if pk not in near] + compared


def _with_cancellations(found: list[Family], cancelling: list[Bill], sellers: Sellers) -> list[Family]:
    """A cancelled row may give no amount, so its number must do. A wrong guess only makes a document wait."""
    by_kin: dict[str, list[Bill]] = defaultdict(list)
    for bill in cancelling:
        by_kin[bill.kin].append(bill)
    for at, family in enumerate(found):
        alike = by_kin.get(family.bills[0].kin, []) if sellers.owns(family.bills[0].invoice) is not False else []
        if rows := [bill.invoice for bill in alike if _any_pair(Family([bill]), family, _named)]:
            found[at] = family._replace(cancellations=rows)
    return found


def _compared(bills: dict[int, Bill], sellers: Sellers) -> list[Family]:
    groups = by_key((bill.invoice for bill in bills.values()), sellers)
    found = [Family([bills[row.pk] for row in group]) for group in groups]
    if not any(family.in_table for family in found):
        return found
    # A table's version gives way to an e-invoice, and the less complete number to the more complete.
    kept: list[Family] = []
    near: dict[str, list[Family]] = defaultdict(list)
    for family in sorted(found, key=_strength, reverse=True):
        first = family.bills[0].invoice
        keys = {family.bills[0].kin, *(bill.twin_key for bill in family.bills)} - {""}
        others = [other for key in sorted(keys) for other in near[key]] if family.in_table else []
        if same := next((other for other in others if _any_pair(family, other, _same)), None):
            same.bills.extend(family.bills)
            continue
        kept.append(family)
        for key in keys if sellers.owns(first) is not False else ():
            near[key].append(family)
    return [_with_twin(family, near) if family.in_table else family for family in kept]


def _with_twin(family: Family, near: dict[str, list[Family]]) -> Family:
    first = family.bills[0]
    for other in near[first.kin]:
        if _strength(other) > _strength(family) and _any_pair(family, other, _likely):
            return family._replace(twin=other.rows[0])
    unpaired = (other for other in near.get(first.twin_key, ()) if all(row.format != "table" for row in other.rows))
    return family._replace(twin=next((other.rows[0] for other in unpaired), None))


def _strength(family: Family) -> tuple[object, ...]:
    row = family.bills[0].invoice
    return (
        not family.in_table,
        len(numbers.parse(row.number, row.year).series),
        len(row.number),
        row.number,
        row.issued_on,
    )


class _Likeness(NamedTuple):
    number: bool  # but for zeros, separators and the year
    but_for_series: bool  # one has a series, or a part of it, that the other leaves out
    day: bool
    amount: bool
    points: bool | None  # None if either names none


def _same(likeness: _Likeness) -> bool:
    agree = likeness.number or likeness.points or (likeness.but_for_series and likeness.points is None)
    return bool(likeness.day and likeness.amount and agree)


def _named(likeness: _Likeness) -> bool:
    return likeness.number or (likeness.but_for_series and likeness.day)


def _likely(likeness: _Likeness) -> bool:
    if likeness.number or likeness.points is False:
        return likeness.number
    if likeness.but_for_series:
        return bool(likeness.day or likeness.amount or likeness.points)
    return likeness.day and likeness.amount


def _any_pair(one: Family, other: Family, test: Callable[[_Likeness], bool]) -> bool:
    pairs = (_compare(ours, theirs) for ours in one.bills for theirs in other.bills)
    return any(test(likeness) for likeness in pairs if likeness)


def _compare(one: Bill, other: Bill) -> _Likeness | None:
    ours, theirs = one.invoice, other.invoice
    first, second = numbers.parse(ours.number, ours.year), numbers.parse(theirs.number, theirs.year)
    same_day = ours.issued_on == theirs.issued_on
    if (first.serial, ours.year) != (second.serial, theirs.year) or (theirs.extras.art73 and not same_day):
        return None
    # A table may write a credit note as an invoice of negative amounts.
    same_amount = ours.signed_amount_eur == theirs.signed_amount_eur
    if ours.credit_note != theirs.credit_note and not (same_amount and ours.amount_eur):
        return None
    series, other_series = set(first.series), set(second.series)
    points = bool(one.codes & other.codes) if one.codes and other.codes else None
    return _Likeness(first == second, series < other_series or other_series < series, same_day, same_amount, points)
