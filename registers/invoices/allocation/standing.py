"""Which of the rows with one identity counts. It depends on the set of rows alone, never on their order of arrival."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from registers.invoices.allocation.models import Outcome, Reason
from registers.invoices.issued.models import Invoice

REVENUE_TYPES = frozenset(f"TD{code:02}" for code in (*range(1, 10), 24, 25))
NOT_REVENUE_TYPES = frozenset(f"TD{code}" for code in (*range(16, 24), 28, 29))

_SDI_NAME = re.compile(r"[A-Z]{2}[A-Z0-9]{2,28}_[A-Z0-9]{1,5}")


class Standing(NamedTuple):
    outcome: str
    reason: str = ""


LINE_BY_LINE = Standing(Outcome.ALLOCATED.value)


def standings(rows: Sequence[Invoice], rejected: Container[str], decisions: Mapping[int, bool]) -> dict[int, Standing]:
    """By row id. A row left out is a copy of another, or a rival whose conflict another row already stands for.

    `rejected` holds names of transmission; `decisions` says by row id, oldest first, whether a document counts.
    """
    found: dict[int, Standing] = {}
    live: list[tuple[Invoice, bool]] = []
    for copies in _versions(rows):
        first = min(copies, key=lambda row: (row.transmission in rejected, row.transmission))
        ids = {row.pk for row in copies}
        counts = [None, *(decision for pk, decision in decisions.items() if pk in ids)][-1]
        if reason := _exclusion(first, counts, _is_rejected(copies, rejected)):
            found[first.pk] = Standing(Outcome.EXCLUDED.value, reason.value)
        else:
            live.append((first, bool(counts)))
    if live:
        row, accepted = max(live, key=lambda pair: (abs(pair[0].amount_eur), pair[0].content_hash))
        doubt = Reason.CONFLICT if len(live) > 1 else None if accepted else _doubt(row)
        found[row.pk] = Standing(Outcome.WAITING.value, doubt.value) if doubt else LINE_BY_LINE
    return found


def _versions(rows: Sequence[Invoice]) -> Iterable[list[Invoice]]:
    """The rows of each content. A billing table's version gives way to an e-invoice of the same amount."""
    originals = {row.signed_amount_eur for row in rows if row.format != "table"}
    versions: dict[str, list[Invoice]] = defaultdict(list)
    for row in rows:
        if row.format != "table" or row.signed_amount_eur not in originals:
            versions[row.content_hash].append(row)
    return versions.values()


def _is_rejected(copies: list[Invoice], rejected: Container[str]) -> bool:
    """Not if it was sent again under another name. A copy that someone merely renamed proves nothing."""
    names = [row.transmission for row in copies]
    return any(name in rejected for name in names) and all(
        name in rejected for name in names if _SDI_NAME.fullmatch(name)
    )


def lasting_exclusion(row: Invoice) -> Reason | None:
    """What no decision can lift."""
    if row.type in NOT_REVENUE_TYPES:
        return Reason.NOT_REVENUE
    return Reason.OTHER_SELLER if row.seller != f"IT{row.operator_id}" else None


def _exclusion(row: Invoice, counts: bool | None, rejected: bool) -> Reason | None:
    if reason := lasting_exclusion(row):
        return reason
    if counts is False:
        return Reason.DECISION
    return Reason.REJECTED if rejected and not counts else None


def _doubt(row: Invoice) -> Reason | None:
    if row.type not in REVENUE_TYPES:
        return Reason.REVIEW
    return Reason.CURRENCY if row.document.currency != "EUR" else None
