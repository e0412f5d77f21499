"""Stores what each supply point was invoiced, and reads it back for the documents that correct it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from django.db import connection

from registers.invoices.allocation.flags import replace_flags
from registers.invoices.allocation.history import Supplied
from registers.invoices.allocation.links import Order, order
from registers.invoices.allocation.models import Supply
from registers.invoices.issued.lookups import array
from registers.invoices.issued.models import Invoice
from registers.ledger.copying import copy_rows

# A code with more rows than this in a month is shared by many customers, and is no supply point.
MOST_IN_A_MONTH = 200

_TABLE, _COLUMNS = Supply._meta.db_table, ", ".join(Supplied._fields)
_REMOVE = f"""
    DELETE FROM {_TABLE} WHERE id = ANY(ARRAY(
        SELECT found.id FROM unnest(%s::bigint[]) AS wanted (id),
        LATERAL (SELECT id FROM {_TABLE} WHERE invoice_id = wanted.id OFFSET 0) AS found))
    RETURNING {_COLUMNS}"""
_OF_MONTHS = f"""
    SELECT found.* FROM unnest(%s::text[], %s::date[]) AS wanted (code, day), LATERAL (
        SELECT {_COLUMNS} FROM {_TABLE} WHERE operator = %s AND point = wanted.code AND month = wanted.day
        LIMIT {MOST_IN_A_MONTH + 1}) AS found"""
_WITH_ORDER = f"""
    SELECT found.*, issued.* FROM {{wanted}}, LATERAL (SELECT {_COLUMNS} FROM {_TABLE} WHERE {{test}}) AS found,
    LATERAL (
        SELECT issued_on, type, credit_note, number FROM {Invoice._meta.db_table} WHERE id = found.invoice_id OFFSET 0
    ) AS issued"""
_OF_POINTS = _WITH_ORDER.format(
    wanted="unnest(%s::text[], %s::date[]) AS wanted (code, day)",
    test=f"operator = %s AND point = wanted.code AND month >= wanted.day LIMIT {10 * MOST_IN_A_MONTH}",
)
_OF_INVOICES = _WITH_ORDER.format(wanted="unnest(%s::bigint[]) AS wanted (id)", test="invoice_id = wanted.id OFFSET 0")
_TAKEN_FROM = _WITH_ORDER.format(
    wanted="unnest(%s::bigint[]) AS wanted (id)", test="origin = wanted.id AND reversal AND origin > 0 OFFSET 0"
)


def _fetch(query: str, *values: object) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, values)  # type: ignore[arg-type]
        return cursor.fetchall()


def remove(invoices: Sequence[int]) -> list[Supplied]:
    return list(map(Supplied._make, _fetch(_REMOVE, list(invoices)))) if invoices else []


def add(operator: str, rows: Sequence[Supplied], removed: Iterable[Supplied]) -> None:
    """Also judges again every month of a supply point that gains or loses a row."""
    months: dict[tuple[str, date], list[Supplied]] = {(r.point, r.month): [] for r in (*rows, *removed) if r.point}
    if not months and not rows:
        return
    stored = _fetch(_OF_MONTHS, array(key[0] for key in months), array(key[1] for key in months), operator)
    for row in (*map(Supplied._make, stored), *rows):
        if row.point:
            months[row.point, row.month].append(row)
    copy_rows(Supply, ("operator", *Supplied._fields), ((operator, *row) for row in rows))
    replace_flags(operator, {key: found if len(found) <= MOST_IN_A_MONTH else [] for key, found in months.items()})


class Earlier:
    """The rows that some documents may correct: those stored, then those that the batch itself gives."""

    def __init__(self, operator: str, documents: Iterable[int], since: Mapping[str, date]) -> None:
        """`since` gives the first month wanted of each supply point."""
        ids = list(documents)
        found = _fetch(_OF_INVOICES, ids) + _fetch(_TAKEN_FROM, ids) if ids else []
        found += _fetch(_OF_POINTS, list(since), list(since.values()), operator) if since else []
        self._by_point: dict[str, list[tuple[Order, Supplied]]] = defaultdict(list)
        self._by_document: dict[int, list[tuple[Order, Supplied]]] = defaultdict(list)
        for *columns, issued_on, type_, credit_note, number in set(found):
            self.add(order(issued_on, type_, credit_note, number), [Supplied._make(columns)])

    def add(self, place: Order, rows: Iterable[Supplied]) -> None:
        for row in rows:
            self._by_point[row.point].append((place, row))
            for document in {row.invoice_id, row.origin}:
                self._by_document[document].append((place, row))

    def before(self, place: Order, documents: Iterable[int], points: Iterable[str], since: date) -> list[Supplied]:
        found = {pair for document in documents for pair in self._by_document.get(document, ())}
        found.update(pair for point in points for pair in self._by_point.get(point, ()) if pair[1].month >= since)
        return [row for other, row in sorted(found) if other < place]
