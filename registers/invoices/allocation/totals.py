"""Stores shares, and keeps each bucket equal to the sum of its shares. The caller holds the operator's chain lock."""

import json
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import connection

from registers.invoices.allocation.allocator import Heading, Part, Shares
from registers.invoices.allocation.history import ZERO
from registers.invoices.allocation.models import Bucket, Share
from registers.invoices.issued.lookups import array
from registers.ledger.copying import copy_rows

_BUCKETS, _SHARES = Bucket._meta.db_table, Share._meta.db_table
_HEADING = ", ".join(Heading._fields)
_FIGURES = ("amount_eur", "heat_kwh", "quantity", "lines", "shares")

_REMOVE = f"""
    DELETE FROM {_SHARES} AS share USING {_BUCKETS} AS bucket
    WHERE bucket.id = share.bucket_id AND share.id = ANY(ARRAY(
        SELECT found.id FROM unnest(%s::bigint[]) AS wanted (id),
        LATERAL (SELECT id FROM {_SHARES} WHERE invoice_id = wanted.id OFFSET 0) AS found))
    RETURNING parts, {_HEADING}"""
_ADD = f"""
    INSERT INTO {_BUCKETS} AS bucket (operator, {_HEADING}, {", ".join(_FIGURES)})
    SELECT %s, * FROM unnest(%s::date[], {"%s::text[], " * 7} %s::int[], {"%s::numeric[], " * 3}
        %s::bigint[], %s::bigint[])
    ON CONFLICT (operator, {_HEADING})
    DO UPDATE SET {", ".join(f"{name} = bucket.{name} + excluded.{name}" for name in _FIGURES)}
    RETURNING id, shares, {_HEADING}"""


class Written(NamedTuple):
    """A share as it is stored, and what it adds to its bucket."""

    heading: Heading
    parts: str
    amount_eur: Decimal
    heat_kwh: Decimal
    quantity: Decimal
    lines: int


def written(shares: Shares) -> list[Written]:
    found = []
    for heading, parts in shares.items():
        texts, amounts, heats, quantities = [], ZERO, ZERO, ZERO
        for position, amount, heat, quantity, basis, line_rule, point_rule in parts:
            figures = f'"{amount:f}",{_figure(heat)},{_figure(quantity)}'
            texts.append(f'[{position},{figures},"{basis}",{line_rule or "null"},{point_rule or "null"}]')
            amounts += amount
            if heat:
                heats += heat
            if quantity:
                quantities += quantity
        found.append(Written._make((heading, f"[{','.join(texts)}]", amounts, heats, quantities, len(parts))))
    return found


def _figure(value: Decimal | None) -> str:
    return "null" if value is None else f'"{value:f}"'


def read_parts(stored: str) -> list[Part]:
    return [
        Part(position, Decimal(amount), heat and Decimal(heat), quantity and Decimal(quantity), *rest)
        for position, amount, heat, quantity, *rest in json.loads(stored)
    ]


def replace_shares(operator: str, stale: list[int], fresh: Iterable[tuple[int, Shares | list[Written]]]) -> None:
    """Takes out every share of the invoices `stale`, and puts in `fresh`, by invoice id."""
    changes: dict[Heading, tuple[list[Written], list[Written]]] = defaultdict(lambda: ([], []))  # gained, lost
    for share in _remove(stale):
        changes[share.heading][1].append(share)
    rows = []
    for invoice, shares in fresh:
        for share in shares if isinstance(shares, list) else written(shares):
            changes[share.heading][0].append(share)
            rows.append((invoice, share.heading, share.parts))
    if not changes:
        return
    columns = zip(*((*heading[:], *_change(*shares)) for heading, shares in changes.items()), strict=True)
    with connection.cursor() as cursor:
        cursor.execute(_ADD, [operator, *map(array, columns)])
        buckets = cursor.fetchall()
    ids = {bucket[2:]: bucket[0] for bucket in buckets}
    copy_rows(Share, ("invoice_id", "bucket_id", "parts"), [(invoice, ids[key], parts) for invoice, key, parts in rows])
    if emptied := [pk for pk, shares, *_key in buckets if not shares]:
        Bucket.objects.filter(pk__in=emptied).delete()


def _remove(invoices: list[int]) -> list[Written]:
    if not invoices:
        return []
    with connection.cursor() as cursor:
        cursor.execute(_REMOVE, [array(invoices)])
        return [written({Heading(*key): read_parts(stored)})[0] for stored, *key in cursor.fetchall()]


def _change(gained: list[Written], lost: list[Written]) -> list[Decimal | int]:
    """In the order of `_FIGURES`."""
    return [more - less for more, less in zip(_sums(gained), _sums(lost), strict=True)]


def _sums(shares: list[Written]) -> list[Any]:
    _headings, _parts, *figures = zip(*shares, strict=True) if shares else [()] * len(Written._fields)
    return [*map(sum, figures), len(shares)]
