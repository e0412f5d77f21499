"""Stores a batch of readings as one ledger entry, and allocates it. The caller holds the operator's chain lock."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from registers.invoices.allocation import notices, periods
from registers.invoices.allocation.drafts import Draft
from registers.invoices.allocation.index import SdiNotice
from registers.invoices.allocation.notices import transmission_of
from registers.invoices.allocation.settling import namesakes, settle
from registers.invoices.issued.lookups import having
from registers.invoices.issued.models import Identity, Invoice, Rejection
from registers.invoices.mapping.rulebook import Rulebook
from registers.invoices.reading.contents import Reading
from registers.invoices.reading.documents import CREDIT_NOTES, UNFAVOURABLE, Document
from registers.invoices.storing.models import ImportJob, MemberOutcome
from registers.ledger import chain
from registers.messages import Message

Status = MemberOutcome.Status
_NEW = Status.NEW.value

_ENCODER = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, check_circular=False)


class Found(NamedTuple):
    """A member, read."""

    name: str
    location: str
    reading: Reading
    size: int
    progress: float


class Result(NamedTuple):
    name: str
    status: str
    invoice: Invoice | None = None
    message: Message | None = None


class Ready(NamedTuple):
    """All that can be worked out of a batch before its turn comes, with no lock held."""

    batch: Sequence[Found]
    proposed: list[list[Invoice]]  # of each member
    drafts: list[Draft]


def get_ready(job: ImportJob, batch: Sequence[Found], rulebook: Rulebook | None = None) -> Ready:
    """Without the rules, allocating is left for later."""
    proposed = _proposed(job.operator, job.file.sha256, batch)
    drafts = [Draft(invoice, rulebook).ahead() for invoices in proposed for invoice in invoices] if rulebook else []
    return Ready(batch, proposed, drafts)


def _proposed(operator: str, source: str, batch: Sequence[Found]) -> list[list[Invoice]]:
    return [
        [invoice_of(operator, source, found, document).seal() for document in found.reading.documents]
        for found in batch
    ]


def invoice_of(operator: str, source: str, found: Found, document: Document) -> Invoice:
    content = _ENCODER.encode(document.content())
    issued_on = date.fromisoformat(document.date)
    first_day, last_day = periods.of_lines(document.lines) or (None, None)
    values = {
        # A member of a VAT group invoices under the group's number, and names itself by its tax code.
        "seller": f"IT{operator}" if document.seller_tax_code == operator else document.seller,
        "year": issued_on.year,
        "number": document.number,
        "credit_note": document.type in CREDIT_NOTES,
        "type": document.type,
        "format": document.format,
        "issued_on": issued_on,
        "amount_eur": document.control_total(),
        "signed": found.reading.signed,
        "first_day": first_day,
        "last_day": last_day,
        "corrects": document.corrects[0],
        "source": source,
        "location": found.location,
        "transmission": "" if document.format == "table" else transmission_of(found.name),
        "file_name": found.name,
        "content_hash": hashlib.sha256(content.encode()).hexdigest(),
        "content": content,
    }
    invoice = Invoice.proposed(operator, values)
    invoice.document, invoice.extras = document, document.extras
    return invoice


def sort_out(
    operator: str, source: str, batch: Sequence[Found], proposed: list[list[Invoice]] | None = None
) -> tuple[list[Result], list[Invoice], list[Invoice]]:
    """Stores nothing. Gives what would become of each member, the rows to add, and the stored ones of their numbers."""
    proposed = proposed or _proposed(operator, source, batch)
    stored = namesakes(operator, (invoice for invoices in proposed for invoice in invoices))
    known: dict[Identity, list[Invoice]] = defaultdict(list)
    for row in stored:
        known[row.identity].append(row)
    results, new = [], []
    for found, invoices in zip(batch, proposed, strict=True):
        if not invoices:
            results.append(Result(found.name, found.reading.status, message=found.reading.message))
        for invoice in invoices:
            rows = known[invoice.identity]
            same = rows and [row for row in rows if row.content_hash == invoice.content_hash]
            status = _status(invoice, rows, same) if rows or invoice.cancels else _NEW
            results.append(Result(found.name, status, same[0] if same else invoice))
            # The same content under another name is kept too: a rejection notice may name either.
            if not same or all(row.transmission != invoice.transmission for row in same):
                invoice.copy = len(rows) + 1
                rows.append(invoice)
                new.append(invoice)
    return results, new, stored


def store_batch(job: ImportJob, batch: Sequence[Found], rulebook: Rulebook, ready: Ready | None = None) -> list[Result]:
    operator, source, ready = job.operator, job.file.sha256, ready or get_ready(job, batch)
    results, new, stored = sort_out(operator, source, batch, ready.proposed)
    said = notices.keep(
        operator, source, ((found.location, found.reading.notice) for found in batch if found.reading.notice)
    )
    if facts := [*new, *(_rejection(notice) for notice in said if notice.outcome in UNFAVOURABLE)]:
        chain.append(operator, facts, author=job.author, action="invoices", reason=job.reason)
    spoken_of = having(Invoice, operator, "transmission", notices.contested(operator, said))
    if new or spoken_of:
        numbers = {invoice.number for invoice in new}
        stored = [row for row in stored if row.number in numbers] + namesakes(operator, spoken_of)
        settle(operator, rulebook, stored, new, ready.drafts)
    return results


def _status(invoice: Invoice, rows: list[Invoice], same: list[Invoice]) -> str:
    rows = [row for row in rows if _could_be_one(invoice, row)]
    if invoice.cancels:
        met = Status.CANCELLED if all(row.cancels for row in rows) else Status.CONFLICT
        return Status.DUPLICATE.value if same else met.value
    if not rows:
        return _NEW
    in_table = invoice.format == "table"
    twins = [row for row in rows if (row.format == "table") != in_table]
    if same or any(row.signed_amount_eur == invoice.signed_amount_eur for row in twins):
        return Status.DUPLICATE.value
    return Status.CONFLICT.value


def _could_be_one(invoice: Invoice, row: Invoice) -> bool:
    """Not on two days under Art. 73, nor from two members of a VAT group."""
    if invoice.extras.art73 and invoice.issued_on != row.issued_on:
        return False
    return (
        invoice.seller == f"IT{invoice.operator_id}" or invoice.document.seller_tax_code == row.document.seller_tax_code
    )


def _rejection(notice: SdiNotice) -> Rejection:
    kept = {name: getattr(notice, name) for name in ("source", "location", "transmission", "sdi_id", "codes")}
    return Rejection(operator_id=notice.operator, **kept).seal()
