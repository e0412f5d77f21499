"""What earlier documents invoiced to a supply point, and what of it a later line can still take back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from registers.invoices.allocation.periods import Period

ZERO = Decimal(0)
LOOSE = 0  # the origin of a reversal that could not be tied to a document


class Supplied(NamedTuple):
    """A row of `Supply`: one invoice's lines of one sign, for one supply point and the same days of a month."""

    invoice_id: int
    origin: int  # the invoice whose heat this is, or takes back
    point: str
    by_customer: bool
    month: date
    first_day: date
    last_day: date
    network: str
    category: str
    contract_type: str
    point_rule: int
    reversal: bool
    heat_kwh: Decimal = ZERO
    energy_eur: Decimal = ZERO  # of the energy lines
    amount_eur: Decimal = ZERO  # of all the lines that are heat revenue
    repeated_kwh: Decimal = ZERO  # the part of `heat_kwh` that an earlier line of the document had given

    def within(self, period: Period | None) -> bool:
        return period is None or (period[0] <= self.first_day and self.last_day <= period[1])

    def overlaps(self, period: Period | None) -> bool:
        return period is None or (period[0] <= self.last_day and self.first_day <= period[1])

    def plus(self, other: "Supplied") -> "Supplied":
        return Supplied._make((*self[:KEY], *(own + more for own, more in zip(self[KEY:], other[KEY:], strict=True))))  # type: ignore[operator]


KEY = Supplied._fields.index("heat_kwh")
Rows = Sequence[Supplied]


def heat_of(rows: Rows) -> Decimal:
    return sum((row.heat_kwh for row in rows), ZERO)


def energy_of(rows: Rows) -> Decimal:
    return sum((row.energy_eur for row in rows), ZERO)


def amount_of(rows: Rows) -> Decimal:
    return sum((row.amount_eur for row in rows), ZERO)


def still_standing(rows: Iterable[Supplied]) -> list[Supplied]:
    """Each document's charges, less what others have taken back of them."""
    left: dict[tuple[object, ...], Supplied] = {}
    for row in rows:
        if row.origin != LOOSE:
            key = (row.origin, row.point, row.first_day, row.last_day, row.network, row.category)
            left[key] = left[key].plus(row) if key in left else row._replace(invoice_id=row.origin, reversal=False)
    return [row for row in left.values() if row.heat_kwh or row.energy_eur or row.amount_eur]


def wholes(rows: Rows, documents: frozenset[int] | None, period: Period | None) -> Iterator[list[Supplied]]:
    """Every set of rows that one line could sensibly reverse, the largest first. `documents` are those linked."""
    inside = [row for row in rows if row.within(period)]
    charges = [row for row in still_standing(inside) if documents is None or row.origin in documents]
    reversals = [row for row in inside if row.reversal and (documents is None or row.invoice_id in documents)]
    if documents or period:
        yield charges
        # What these documents took back of one another is already off their charges.
        yield charges + [row for row in reversals if row.origin == LOOSE or (documents and row.origin not in documents)]
    by_document: dict[int, tuple[list[Supplied], list[Supplied]]] = defaultdict(lambda: ([], []))
    for row in (*charges, *reversals):
        by_document[row.invoice_id][row.reversal].append(row)
    for charged, reversed_ in by_document.values():
        yield charged
        if reversed_:
            yield reversed_
            yield charged + reversed_ if charged else []
        if documents and len(months := {row.month for row in charged}) > 1:
            yield from ([row for row in charged if row.month == month] for month in sorted(months))


def only(options: Iterable[list[Supplied]]) -> tuple[list[Supplied], bool]:
    """The one set, where all come to the same kWh in the same months; and whether there was any."""
    found: dict[frozenset[object], list[Supplied]] = {}
    for rows in filter(None, options):
        heat: dict[tuple[str, date], Decimal] = defaultdict(Decimal)
        for row in rows:
            heat[row.point, row.month] += row.heat_kwh
        found.setdefault(frozenset(heat.items()), rows)
    return next(iter(found.values())) if len(found) == 1 else [], bool(found)
