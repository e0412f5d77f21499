"""Which credit notes settle a plan. A correction of a meter reading is a credit note too, and must not count."""

import json
import re
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from django.db.models import Min, Q

from registers.invoices.allocation.allocator import WHOLE_DOCUMENT
from registers.invoices.allocation.models import Reallocation
from registers.invoices.allocation.models import Share as InvoiceShare
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.likeness import codes_in
from registers.invoices.reading.documents import Document, Line, cents
from registers.ledger import chain
from reporting.refunds.models import RefundPlan, Share
from tariffs.method.arithmetic import ZERO

WORDING = "Rimborso eccedenza"  # followed by the year. Invoices are in Italian
_YEAR = re.compile(r"(?<![\w/.-])20[0-9]{2}(?![\w/-])")


class Credit(NamedTuple):
    """What one document gives back to one point."""

    invoice_id: int
    name: str
    point: str  # empty where the document names none of the plan's
    amount_eur: Decimal


class Account(NamedTuple):
    share: Share
    issued_eur: Decimal
    credits: tuple[Credit, ...]

    @property
    def due_eur(self) -> Decimal:
        return max(self.share.refund_eur - self.issued_eur, ZERO)

    @property
    def surplus_eur(self) -> Decimal:
        return max(self.issued_eur - self.share.refund_eur, ZERO)


@dataclass(frozen=True)
class Progress:
    accounts: list[Account]
    unmatched: list[Credit]  # later credit notes that are not counted, and refunds to nobody in the plan

    @cached_property
    def issued_eur(self) -> Decimal:
        return sum((account.issued_eur for account in self.accounts), ZERO)

    @cached_property
    def due_eur(self) -> Decimal:
        """One point's surplus does not pay another's share."""
        return sum((account.due_eur for account in self.accounts), ZERO)

    @cached_property
    def surplus_eur(self) -> Decimal:
        return sum((account.surplus_eur for account in self.accounts), ZERO)

    @cached_property
    def open_accounts(self) -> list[Account]:
        return [account for account in self.accounts if account.due_eur]


def wording_for(year: int) -> str:
    return f"{WORDING} {year}"


def progress_of(plan: RefundPlan) -> Progress:
    head = chain.head(plan.operator_id)
    return _progress(plan, head and head.hash, Reallocation.objects.filter(operator=plan.operator_id).exists())


@lru_cache(maxsize=4)
def _progress(plan: RefundPlan, *_state: object) -> Progress:
    shares = plan.read_shares()
    owed: dict[str, Decimal] = defaultdict(Decimal)
    for share in shares:
        owed[share.point] += share.refund_eur
    whole = {(share.point, share.refund_eur) for share in shares} | set(owed.items())
    counted: dict[str, list[Credit]] = defaultdict(list)
    unmatched = []
    for credit, named in _credits(plan, owed):
        if credit.point and (named or (credit.point, credit.amount_eur) in whole):
            counted[credit.point].append(credit)
        else:
            unmatched.append(credit)
    return Progress(list(_accounts(shares, counted)), unmatched)


def _accounts(shares: list[Share], counted: dict[str, list[Credit]]) -> Iterator[Account]:
    """A point with several shares fills them in order, and its last takes what is left."""
    left = {point: sum((credit.amount_eur for credit in own), ZERO) for point, own in counted.items()}
    last = {share.point: share for share in shares}
    for share in shares:
        available = left.get(share.point, ZERO)
        issued = available if share is last[share.point] else min(available, share.refund_eur)
        left[share.point] = available - issued
        yield Account(share, issued, tuple(counted.get(share.point, ())))


def _credits(plan: RefundPlan, points: Container[str]) -> Iterator[tuple[Credit, bool]]:
    """Each with whether its text calls it this refund. One that names the year counts whenever it arrived."""
    first, following = _window(plan)
    for invoice in _documents(plan, first):
        later = first < invoice.entry_id < following
        credits = invoice.credit_note or invoice.amount_eur < 0  # a billing table may have only the sign
        sums: dict[tuple[str, bool], Decimal] = defaultdict(Decimal)
        for line in invoice.document.lines:
            years = refund_years(f"{line.description} {invoice.document.remark if invoice.credit_note else ''}")
            named = years is not None and (plan.year in years or (later and not years))
            if named or (later and credits and years is None):
                sums[_point(line, invoice.document, points), named] -= invoice.sign * cents(line.amount)
        for (point, named), amount in sums.items():
            if amount:
                yield Credit(invoice.pk, str(invoice), point, amount), named


def refund_years(text: str) -> set[int] | None:
    """The years that a refund's description names, perhaps none; `None` for a text that is about something else."""
    lower, years = text.lower(), set(map(int, _YEAR.findall(text)))
    is_refund = "rimbors" in lower or "restituzion" in lower
    return years if is_refund and ("eccedenz" in lower or "vincolo" in lower) else None


def _window(plan: RefundPlan) -> tuple[int, float]:
    """From the entry that first recorded this year's plan to the one that opened another year's."""
    starts = dict(RefundPlan.objects.of(plan.operator_id).values_list("year").annotate(Min("entry_id")))
    first = starts[plan.year]
    return first, min((start for start in starts.values() if start > first), default=float("inf"))


def _documents(plan: RefundPlan, first: int) -> Iterator[Invoice]:
    """Only those that count: no copy, nothing rejected or excluded by a decision, no rival that waits."""
    credits = Q(credit_note=True) | Q(amount_eur__lt=0)
    arrived = Q(entry_id__gt=first) & (credits | Q(content__icontains="rimbors"))
    rows = Invoice.objects.of(plan.operator_id).filter(issued_on__gte=date(plan.year, 1, 1))
    rows = rows.filter(arrived | (credits & Q(content__icontains="rimbors")))
    dealt = InvoiceShare.objects.filter(invoice__in=rows.values("pk")).values_list("invoice_id", "parts")
    counting = {pk for pk, parts in dealt.iterator() if json.loads(parts)[0][0] != WHOLE_DOCUMENT}
    return (row for row in rows.order_by("issued_on", "id").iterator(500) if row.pk in counting)


def _point(line: Line, document: Document, points: Container[str]) -> str:
    """The line's own code comes first. Several on the whole document do not say whose a line is."""
    for codes in ([tag[2] for tag in line.tags], codes_in(line.description), [tag[2] for tag in document.tags]):
        if found := {code.upper() for code in codes if code.upper() in points}:
            return found.pop() if len(found) == 1 else ""
    return ""
