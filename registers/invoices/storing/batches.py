"""Stores a batch of readings as one ledger entry, and allocates it. The caller holds the operator's chain lock."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from registers.invoices.allocation import periods
from registers.invoices.allocation.settling import namesakes, settle
from registers.invoices.mapping.rulebook import Rulebook
from registers.invoices.reading.contents import Reading
from registers.invoices.reading.documents import CREDIT_NOTES, Document
from registers.invoices.storing.lookups import having
from registers.invoices.storing.models import Identity, ImportJob, Invoice, MemberOutcome, Rejection
from registers.ledger import chain
from registers.messages import Message

Status = MemberOutcome.Status

_ENCODER = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False)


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


def transmission_of(file_name: str) -> str:
    """The same for a file before and after it is signed, and wherever it lies in an archive."""
    return re.sub(r"(\.XML|\.P7M)+\Z", "", file_name.rpartition("/")[2].upper())[-300:]


def invoice_of(operator: str, source: str, found: Found, document: Document) -> Invoice:
    content = _ENCODER.encode(vars(document))
    issued_on = date.fromisoformat(document.date)
    first_day, last_day = periods.of_lines(document.lines) or (None, None)
    invoice = Invoice(
        operator_id=operator,
        # A member of a VAT group invoices under the group's number, and names itself by its tax code.
        seller=f"IT{operator}" if document.seller_tax_code == operator else document.seller,
        year=issued_on.year,
        number=document.number,
        credit_note=document.type in CREDIT_NOTES,
        type=document.type,
        format=document.format,
        issued_on=issued_on,
        amount_eur=document.control_total(),
        signed=found.reading.signed,
        first_day=first_day,
        last_day=last_day,
        corrects=document.corrects[0],
        source=source,
        location=found.location,
        transmission="" if document.format == "table" else transmission_of(found.name),
        file_name=found.name,
        content_hash=hashlib.sha256(content.encode()).hexdigest(),
        content=content,
    )
    invoice.document = document
    return invoice


def sort_out(operator: str, source: str, batch: Sequence[Found]) -> tuple[list[Result], list[Invoice], list[Invoice]]:
    """Stores nothing. Gives what would become of each member, the rows to add, and the stored ones of their numbers."""
    proposed = [
        [invoice_of(operator, source, found, document) for document in found.reading.documents] for found in batch
    ]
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
            same = [row for row in rows if row.content_hash == invoice.content_hash]
            results.append(Result(found.name, _status(invoice, rows, same), same[0] if same else invoice))
            # The same content under another name is kept too: a rejection notice may name either.
            if all(row.transmission != invoice.transmission for row in same):
                invoice.copy = len(rows) + 1
                rows.append(invoice)
                new.append(invoice.seal())
    return results, new, stored


def store_batch(job: ImportJob, batch: Sequence[Found], rulebook: Rulebook) -> list[Result]:
    operator, source = job.operator, job.file.sha256
    results, new, stored = sort_out(operator, source, batch)
    notices = _new_notices(operator, source, batch)
    if new or notices:
        chain.append(operator, [*new, *notices], author=job.author, action="invoices", reason=job.reason)
        rejected = having(Invoice, operator, "transmission", (notice.transmission for notice in notices))
        correcting = having(Invoice, operator, "corrects", (invoice.number for invoice in new))
        numbers = {invoice.number for invoice in new}
        affected = [row for row in stored if row.number in numbers] + namesakes(operator, [*rejected, *correcting])
        settle(operator, rulebook, affected, new)
    return results


def _status(invoice: Invoice, rows: list[Invoice], same: list[Invoice]) -> str:
    if not rows:
        return Status.NEW.value
    in_table = invoice.format == "table"
    twins = [row for row in rows if (row.format == "table") != in_table]
    if same or any(row.signed_amount_eur == invoice.signed_amount_eur for row in twins):
        return Status.DUPLICATE.value
    return Status.CONFLICT.value


def _new_notices(operator: str, source: str, batch: Iterable[Found]) -> list[Rejection]:
    proposed = {
        transmission_of(notice.file_name): (found.location, notice)
        for found in batch
        if (notice := found.reading.notice)
    }
    known = {row.transmission for row in having(Rejection, operator, "transmission", proposed)}
    return [
        Rejection(
            operator_id=operator,
            source=source,
            location=location,
            transmission=name,
            sdi_id=notice.sdi_id,
            codes=notice.codes,
        ).seal()
        for name, (location, notice) in proposed.items()
        if name and name not in known
    ]
