"""Holds a billing table's lines, which may come in any order, until they are stored document by document."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from registers.invoices.reading.contents import Reading
from registers.invoices.reading.documents import Document, Line
from registers.invoices.storing.batches import Found
from registers.invoices.storing.models import ImportJob, StagedLine
from registers.ledger.copying import copy_rows

_DOCUMENTS_A_QUERY = 500


def encode(type_: str, number: str, day: str, line: Line, customer: str | None = "", corrects: str | None = "") -> str:
    return json.dumps([type_, number, day, line, *([customer or "", corrects or ""] if customer or corrects else ())])


def stage(job: ImportJob, documents: int, lines: Iterable[tuple[int, str]]) -> None:
    """Each line is its document's ordinal, and what `encode` gave."""
    copy_rows(StagedLine, ("job_id", "document", "content"), ((job.pk, *line) for line in lines))
    job.staged = documents
    job.save(update_fields=["staged"])


def assemble(operator: str, name: str, lines: Iterable[tuple[int, str]], documents: int) -> Iterator[Found]:
    """From lines sorted by document."""
    for ordinal, group in groupby(lines, key=itemgetter(0)):
        texts = [text for _ordinal, text in group]
        reading = Reading("documents", [_document(operator, list(map(json.loads, texts)))])
        yield Found(name, "", reading, sum(map(len, texts)), (ordinal + 1) / documents)


def _document(operator: str, rows: Sequence[Any]) -> Document:
    """Lines are sorted, so that the same rows exported in another order are the same document."""
    type_, number, day = rows[0][:3]
    customer, corrects = (max((row[at] for row in rows if len(row) > at), default="") for at in (4, 5))
    lines = [Line(str(position), *line[1:]) for position, line in enumerate(sorted(row[3] for row in rows), 1)]
    return Document("table", f"IT{operator}", type_, number, day, lines, customer=customer, corrects=(corrects, ""))


def found_in(job: ImportJob) -> Iterator[Found]:
    for first in range(job.done, job.staged, _DOCUMENTS_A_QUERY):
        rows = StagedLine.objects.filter(job=job, document__gte=first, document__lt=first + _DOCUMENTS_A_QUERY)
        lines = rows.order_by("document", "id").values_list("document", "content")
        yield from assemble(job.operator, job.name, lines, job.staged)


def clear_done(job: ImportJob) -> None:
    StagedLine.objects.filter(job=job, document__lt=job.done).delete()
