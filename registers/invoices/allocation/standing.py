"""Which of the rows with one identity counts. It depends on the set of rows alone, never on their order of arrival."""

import json
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from registers.invoices.allocation.links import Links
from registers.invoices.allocation.models import Outcome, Reason
from registers.invoices.allocation.notices import Fate
from registers.invoices.issued.models import Invoice
from registers.invoices.issued.sellers import ALONE, Sellers

REVENUE_TYPES = frozenset(f"TD{code:02}" for code in (*range(1, 10), 24, 25))
NOT_REVENUE_TYPES = frozenset(f"TD{code}" for code in (*range(16, 24), 28, 29))

_SDI_NAME = re.compile(r"[A-Z]{2}[A-Z0-9]{2,28}_[A-Z0-9]{1,5}")


class Standing(NamedTuple):
    outcome: str
    reason: str = ""


LINE_BY_LINE = Standing(Outcome.ALLOCATED.value)


_REFUSED = Standing(Outcome.WAITING.value, Reason.REFUSED.value)
_CANCELLED = Standing(Outcome.WAITING.value, Reason.CANCELLED.value)
_DOUBTS = {Fate.REFUSED: Reason.REFUSED, Fate.UNCLEAR: Reason.UNCLEAR_NOTICE}


class _Version(NamedTuple):
    row: Invoice
    accepted: bool  # by a decision
    fate: Fate | None


def standings(
    rows: Sequence[Invoice],
    rejected: Container[str],
    decisions: Mapping[int, bool],
    fates: Mapping[int, Fate] | None = None,
    sellers: Sellers = ALONE,
    *,
    likely_twin: bool = False,
) -> dict[int, Standing]:
    """By row id. A row left out is a copy of another, or a rival whose conflict another row already stands for.

    `decisions` says by row id, oldest first, whether a document counts. `fates` is what the notices say of each row;
    without it, `rejected` holds the names of transmission that were turned down.
    """
    if fates is None:
        fates = {row.pk: Fate.REJECTED for row in rows if row.transmission in rejected}
    if len(rows) == 1 and (row := rows[0]).id not in fates and row.id not in decisions:
        return {row.id: _unopposed(row, sellers, likely_twin)}
    found: dict[int, Standing] = {}
    live: list[_Version] = []
    for copies in _versions(rows):
        first = min(copies, key=lambda row: (row.pk in fates, row.transmission, row.number))
        ids = {row.pk for row in copies}
        counts = [None, *(decision for pk, decision in decisions.items() if pk in ids)][-1]
        version = _Version(first, bool(counts), None if counts else _fate(copies, fates))
        if reason := lasting_exclusion(first, sellers) or (Reason.DECISION if counts is False else None):
            found[first.pk] = Standing(Outcome.EXCLUDED.value, reason.value)
        else:
            live.append(version)
    # A refused invoice gives way to the one sent again under its number.
    gone = (Fate.REJECTED, Fate.REFUSED) if any(version.fate is None for version in live) else (Fate.REJECTED,)
    found |= {v.row.pk: Standing(Outcome.EXCLUDED.value, Reason.REJECTED.value) for v in live if v.fate in gone}
    if live := [version for version in live if version.fate not in gone]:
        version = max(live, key=lambda version: (abs(version.row.amount_eur), version.row.content_hash))
        doubt = Reason.CONFLICT if len(live) > 1 else _doubt(version, sellers, likely_twin)
        found[version.row.pk] = Standing(Outcome.WAITING.value, doubt.value) if doubt else LINE_BY_LINE
    return found


def _unopposed(row: Invoice, sellers: Sellers, likely_twin: bool) -> Standing:
    """With no copy, rival, notice or decision: nearly every document."""
    if reason := lasting_exclusion(row, sellers):
        return Standing(Outcome.EXCLUDED.value, reason.value)
    doubt = _doubt(_Version(row, False, None), sellers, likely_twin)
    return Standing(Outcome.WAITING.value, doubt.value) if doubt else LINE_BY_LINE


def with_cancellations(
    found: dict[int, Standing], cancellations: Sequence[Invoice], decisions: Mapping[int, bool]
) -> dict[int, Standing]:
    """A cancellation is a rival: the document waits until it is excluded, or a decision sets the cancellation aside."""
    if all(decisions.get(row.id) is False for row in cancellations):
        return found
    return {pk: standing if standing.outcome == Outcome.EXCLUDED else _CANCELLED for pk, standing in found.items()}


def with_credit_notes(
    found: dict[int, Standing],
    notes: Sequence[tuple[Invoice, Links]],
    outcomes: dict[int, str],
    fates: Mapping[int, Fate],
    decisions: Mapping[int, bool],
) -> dict[int, Standing]:
    """An invoice and the credit note that corrects it both count, or neither. `outcomes` covers every row linked."""
    notes = [(note, links) for note, links in notes if found.get(note.pk) == LINE_BY_LINE and links.found]
    for note, links in notes:
        for _reference, versions in links.found:
            refused = [row for row in versions if fates.get(row.pk) == Fate.REFUSED]
            in_full = any(row.signed_amount_eur == -note.signed_amount_eur for row in refused)
            for row in versions if refused else ():
                if found.get(row.pk) == _REFUSED:
                    found[row.pk] = LINE_BY_LINE
                elif in_full and found.get(row.pk) == LINE_BY_LINE and row not in refused and row.pk not in decisions:
                    found[row.pk] = _REFUSED  # sent again and credited too: the note may mean either
    for note, links in notes:
        counted = (found[pk].outcome if pk in found else outcomes[pk] for pk in links.targets)
        if Outcome.ALLOCATED not in counted and not (links.missing or decisions.get(note.pk)):
            found[note.pk] = Standing(Outcome.WAITING.value, Reason.IDLE_CREDIT.value)
    return found


def _versions(rows: Sequence[Invoice]) -> Iterable[list[Invoice]]:
    """The rows of each content. A billing table's version gives way to an e-invoice of the same amount."""
    if len(rows) == 1:
        return [list(rows)]
    originals = {row.signed_amount_eur for row in rows if row.format != "table"}
    versions: dict[str, list[Invoice]] = defaultdict(list)
    for row in rows:
        if row.format != "table" or row.signed_amount_eur not in originals:
            versions[_content(row)].append(row)
    return versions.values()


def _content(row: Invoice) -> str:
    """Of a table's row, whichever way each export writes the number."""
    return json.dumps([row.document.date, row.type, row.document.lines]) if row.format == "table" else row.content_hash


def same_version(one: Invoice, other: Invoice) -> bool:
    """For two rows of one document: they are copies, and no rivals."""
    if (one.format == "table") != (other.format == "table"):
        return one.signed_amount_eur == other.signed_amount_eur
    return _content(one) == _content(other)


def _fate(copies: list[Invoice], fates: Mapping[int, Fate]) -> Fate | None:
    """None if it was sent again under another name. A copy that someone merely renamed proves nothing."""
    found = {fates[row.pk] for row in copies if row.pk in fates}
    if not found or any(row.pk not in fates and _SDI_NAME.fullmatch(row.transmission) for row in copies):
        return None
    return next(fate for fate in (Fate.REFUSED, Fate.UNCLEAR, Fate.REJECTED) if fate in found)


def lasting_exclusion(row: Invoice, sellers: Sellers = ALONE) -> Reason | None:
    """What no decision can lift."""
    if row.type in NOT_REVENUE_TYPES:
        return Reason.NOT_REVENUE
    return Reason.OTHER_SELLER if sellers.owns(row) is False else None


def _doubt(version: _Version, sellers: Sellers, likely_twin: bool) -> Reason | None:
    row = version.row
    if version.accepted:
        return None
    if row.type not in REVENUE_TYPES:
        return Reason.REVIEW
    if row.document.currency != "EUR":
        return Reason.CURRENCY
    if sellers.owns(row) is None:
        return Reason.GROUP_MEMBER
    return Reason.TWIN if likely_twin else _DOUBTS.get(version.fate) if version.fate else None
