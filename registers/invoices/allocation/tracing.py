"""From a total down to the lines that make it, and from an invoice up to where its lines went."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Max, Min, QuerySet, Sum, Value

from registers.invoices.allocation.allocator import SUMMARY_GAP, Part
from registers.invoices.allocation.models import Basis, Bucket, Outcome, Reason, Share
from registers.invoices.allocation.totals import read_parts
from registers.invoices.issued.models import Invoice
from registers.invoices.reading.documents import Line


class Traced(NamedTuple):
    """One month of one line, and where it went."""

    invoice: Invoice
    bucket: Bucket
    part: Part

    @property
    def line(self) -> Line | None:
        """None for the whole document, or for the gap between its lines and its summary."""
        return self.invoice.document.lines[self.part.position] if self.part.position >= 0 else None

    @property
    def is_summary_gap(self) -> bool:
        return self.part.position == SUMMARY_GAP

    @property
    def basis(self) -> Basis:
        return Basis(self.part.basis)


class SharesIn:
    """The shares of some buckets, for a paginator. The buckets' own counts say which few of them a page falls in."""

    def __init__(self, buckets: QuerySet[Bucket]) -> None:
        self._counts = list(buckets.order_by("month", "network", "category", "id").values_list("id", "shares"))

    def __len__(self) -> int:
        return sum(count for _bucket, count in self._counts)

    def __getitem__(self, page: slice) -> list[Share]:
        start, stop = page.start, page.stop
        pieces: list[QuerySet[Any]] = []
        for bucket, count in self._counts:
            if start < count and stop > 0:
                shares = Share.objects.filter(bucket=bucket).annotate(place=Value(len(pieces)))
                pieces.append(shares.order_by("invoice_id")[max(start, 0) : stop])
            start, stop = start - count, stop - count
        found = pieces[0].union(*pieces[1:], all=True) if pieces else []
        return sorted(found, key=attrgetter("place", "invoice_id"))


def traced(shares: Iterable[Share]) -> list[Traced]:
    shares = list(shares)
    invoices = Invoice.objects.in_bulk({share.invoice_id for share in shares})
    buckets = Bucket.objects.in_bulk({share.bucket_id for share in shares})
    return [
        Traced(invoices[share.invoice_id], buckets[share.bucket_id], part)
        for share in shares
        if share.bucket_id in buckets  # else a reallocation has just replaced it
        for part in read_parts(share.parts)
    ]


def outcomes_of(invoices: Iterable[Invoice]) -> dict[int, dict[str, Decimal]]:
    """By invoice id and outcome, the amount. A copy of another row has none."""
    found: dict[int, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    shares = Share.objects.filter(invoice__in=[invoice.pk for invoice in invoices])
    for invoice, outcome, parts in shares.values_list("invoice_id", "bucket__outcome", "parts"):
        found[invoice][outcome] += sum(part.amount_eur for part in read_parts(parts))
    return {invoice: dict(amounts) for invoice, amounts in found.items()}


@dataclass
class Group:
    """Lines that wait for the same thing, over all months."""

    reason: Reason
    traits: list[Any]
    bucket: int  # any one of its buckets: it names the group without putting a customer's code in an address
    amount_eur: Decimal
    lines: int
    first_month: date
    last_month: date

    @classmethod
    def of(cls, row: tuple[Any, ...]) -> "Group":
        return cls(Reason(row[0]), json.loads(row[1] or "[]"), *row[2:])


def waiting_groups(operator: str) -> QuerySet[Any]:
    """Rows for `Group.of`, those with most lines first."""
    waiting = Bucket.objects.filter(operator=operator, outcome=Outcome.WAITING).values_list("reason", "likeness")
    totals = waiting.annotate(
        one=Min("id"), amount=Sum("amount_eur"), count=Sum("lines"), first=Min("month"), last=Max("month")
    )
    return totals.order_by("-count", "reason", "likeness")


def group_traits(operator: str, bucket: str, reason: Reason) -> list[Any]:
    """Of the group that a link names; empty if it has been settled since."""
    waiting = Bucket.objects.filter(operator=operator, reason=reason)
    found = waiting.filter(pk=bucket).first() if bucket.isascii() and bucket.isdigit() and len(bucket) < 19 else None
    return json.loads(found.likeness) if found else []
