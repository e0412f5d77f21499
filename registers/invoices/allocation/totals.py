"""Stores shares, and keeps each bucket equal to the sum of its shares. The caller holds the operator's chain lock."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from decimal import Decimal

from django.db import connection

from registers.invoices.allocation.allocator import Heading, Part, Shares
from registers.invoices.allocation.models import Bucket, Share
from registers.ledger.copying import copy_rows

_BUCKETS, _SHARES = Bucket._meta.db_table, Share._meta.db_table
_HEADING = ", ".join(Heading._fields)
_FIGURES = ("amount_eur", "heat_kwh", "quantity", "lines", "shares")
_ENCODER = json.JSONEncoder(separators=(",", ":"), default="{:f}".format)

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


@dataclass(slots=True)
class _Change:
    amount_eur: Decimal = Decimal(0)
    heat_kwh: Decimal = Decimal(0)
    quantity: Decimal = Decimal(0)
    lines: int = 0
    shares: int = 0

    def add(self, parts: list[Part], sign: int) -> None:
        for part in parts:
            self.amount_eur += sign * part.amount_eur
            if part.heat_kwh:
                self.heat_kwh += sign * part.heat_kwh
            if part.quantity:
                self.quantity += sign * part.quantity
        self.lines += sign * len(parts)
        self.shares += sign


def read_parts(stored: str) -> list[Part]:
    return [
        Part(position, Decimal(amount), heat and Decimal(heat), quantity and Decimal(quantity), *rest)
        for position, amount, heat, quantity, *rest in json.loads(stored)
    ]


def replace_shares(operator: str, stale: list[int], fresh: Iterable[tuple[int, Shares]]) -> None:
    """Takes out every share of the invoices `stale`, and puts in `fresh`, by invoice id."""
    changes: dict[Heading, _Change] = defaultdict(_Change)
    rows = []
    with connection.cursor() as cursor:
        cursor.execute(_REMOVE, [stale])
        for stored, *key in cursor.fetchall():
            changes[Heading(*key)].add(read_parts(stored), -1)
        for invoice, shares in fresh:
            for heading, parts in shares.items():
                changes[heading].add(parts, 1)
                rows.append((invoice, heading, _ENCODER.encode(parts)))
        if not changes:
            return
        columns = zip(*((*heading, *astuple(change)) for heading, change in changes.items()), strict=True)
        cursor.execute(_ADD, [operator, *map(list, columns)])
        buckets = cursor.fetchall()
    ids = {Heading(*key): pk for pk, _shares, *key in buckets}
    copy_rows(Share, ("invoice_id", "bucket_id", "parts"), ((invoice, ids[key], parts) for invoice, key, parts in rows))
    Bucket.objects.filter(pk__in=[pk for pk, shares, *_key in buckets if not shares]).delete()
