"""Holds a billing table's lines, which may come in any order, until they are stored document by document.

They wait in runs: many lines as one JSON text, under the highest ordinal of their documents. A run holds lines of one
shelf of documents only, so a shelf is found by a range of ordinals.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from registers.invoices.reading.contents import Reading
from registers.invoices.reading.documents import Document, Line
from registers.invoices.storing.batches import Found
from registers.invoices.storing.models import ImportJob, StagedLine
from registers.ledger.copying import copy_rows

DOCUMENTS_A_SHELF = 500
_BYTES_A_LINE = 150  # about, beside its description

# The document's ordinal, type, number and day; the values of a `Line`; the customer, and the invoice corrected.
# A document that the table calls cancelled has one such entry, with no values.
Staged = Sequence[Any]

_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


def run_of(lines: Sequence[Staged]) -> tuple[int, str]:
    return max([line[0] for line in lines]), _ENCODER.encode(lines)


def encode(type_: str, number: str, day: str, line: Line, customer: str | None = "", corrects: str | None = "") -> str:
    """A line by itself, to stand under its document's ordinal."""
    return json.dumps([type_, number, day, line, customer or "", corrects or ""])


def decode(ordinal: int, text: str) -> list[Staged]:
    """A run, or a line by itself."""
    found = json.loads(text)
    return [[ordinal, *found, "", ""][:7]] if isinstance(found[0], str) else found


def stage(job: ImportJob, documents: int, lines: Iterable[tuple[int, str]]) -> None:
    """The job need only have its id so far."""
    copy_rows(StagedLine, ("job_id", "document", "content"), ((job.pk, *line) for line in lines))
    job.staged = documents
    ImportJob.objects.filter(pk=job.pk).update(staged=documents)


def assemble(
    operator: str, name: str, lines: Iterable[tuple[int, str]], documents: int, skip: int = 0
) -> Iterator[Found]:
    """From the runs of whole shelves, the documents after the first `skip` of the table."""
    found: dict[int, list[Staged]] = defaultdict(list)
    for run in lines:
        for line in decode(*run):
            found[line[0]].append(line)
    for ordinal in sorted(found):
        if ordinal >= skip:
            document = _document(operator, found.pop(ordinal))
            size = sum([_BYTES_A_LINE + len(line.description) for line in document.lines])
            yield Found(name, "", Reading("documents", [document]), size, (ordinal + 1) / documents)


def _document(operator: str, rows: Sequence[Staged]) -> Document:
    """Lines are sorted, so that the same rows exported in another order are the same document."""
    _ordinals, types, numbers, days, written, customers, corrected = zip(*rows, strict=True)
    lines = []
    for position, line in enumerate(sorted(filter(None, written)), 1):
        line[0] = str(position)
        lines.append(Line._make(line))
    heading = ("table", f"IT{operator}", types[0], numbers[0], days[0])
    return Document(*heading, lines, customer=max(customers), corrects=(max(corrected), ""))


def found_in(job: ImportJob) -> Iterator[Found]:
    for shelf in range(job.done - job.done % DOCUMENTS_A_SHELF, job.staged, DOCUMENTS_A_SHELF):
        rows = StagedLine.objects.filter(job=job, document__gte=shelf, document__lt=shelf + DOCUMENTS_A_SHELF)
        yield from assemble(job.operator, job.name, rows.values_list("document", "content"), job.staged, job.done)


def clear_done(job: ImportJob, since: int = 0) -> None:
    """`since` spares the database a walk over all that it has deleted before."""
    StagedLine.objects.filter(job=job, document__gte=since, document__lt=job.done).delete()
