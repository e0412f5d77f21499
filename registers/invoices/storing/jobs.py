"""Queues a file, and carries its import on from wherever it stopped."""

import json
import time
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import IO

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from registers.files.store import Upload, path_of
from registers.invoices.issued.models import InvoiceFile
from registers.invoices.mapping.rulebook import Rulebook
from registers.invoices.reading.contents import Reading, read
from registers.invoices.reading.members import MB, members
from registers.invoices.storing import staging
from registers.invoices.storing.batches import Found, Result, store_batch
from registers.invoices.storing.models import ImportJob, MemberOutcome
from registers.invoices.turns import in_bulk, turn
from registers.ledger import chain
from registers.ledger.copying import copy_rows
from registers.messages import Message, Unreadable, gettext_noop

BATCH_MEMBERS, BATCH_BYTES = 500, 8 * MB
_BYTES_A_SHARE = 100  # a long period makes a small file heavy
_WORKER_GRACE_SECONDS = 5

Watcher = Callable[[ImportJob], object]


@transaction.atomic
def queue(operator: str, upload: Upload, *, author: str, reason: str = "") -> ImportJob:
    """Keeps the file as evidence. From the commit on, a sweep finishes the job whatever happens to this process."""
    name = upload.stored_name
    upload.store()
    chain.lock(operator)
    file = InvoiceFile.objects.of(operator).filter(sha256=upload.sha256).first()
    if file is None:
        file = InvoiceFile(operator_id=operator, sha256=upload.sha256, name=name, size=upload.size).seal()
        chain.append(operator, [file], author=author, action="invoices", reason=reason)
    return ImportJob.objects.create(file_id=file.pk, operator=operator, name=name, author=author, reason=reason)


def found_in(stream: IO[bytes], name: str, skip: int = 0) -> Iterator[Found]:
    for member in islice(members(stream), skip, None):
        reading = read(member, name)
        size = len(member.content) + _BYTES_A_SHARE * sum(document.line_months for document in reading.documents)
        yield Found(member.name or name, member.location, reading, size, member.progress)


def opening(found: Iterator[Found], most: int) -> list[Found]:
    """The first members, within what a page can wait for."""
    return next(_batches(found, most, BATCH_BYTES), [])


def advance(pk: int, watch: Watcher = id) -> None:
    """To the end, unless another process is at it."""
    with turn(f"invoice import {pk}") as mine, in_bulk():
        job = ImportJob.objects.select_related("file").filter(pk=pk, finished_at=None).first() if mine else None
        if job is None:
            return
        rulebook = None
        found = staging.found_in(job) if job.staged else _stored_members(job)
        for batch in _batches(found, BATCH_MEMBERS, BATCH_BYTES):
            with transaction.atomic():
                chain.lock(job.operator)
                if not ImportJob.objects.filter(pk=pk, done=job.done).exists():
                    return  # the connection was lost, and the turn with it
                rulebook = Rulebook.of(job.operator, rulebook)
                _note(job, batch, store_batch(job, batch, rulebook))
            watch(job)
        ImportJob.objects.filter(pk=pk).update(finished_at=timezone.now(), percent=100)


def follow(job: ImportJob, watch: Watcher) -> None:
    """Returns when the job is finished: by a worker if one takes it up soon, else by this process."""
    patience = time.monotonic() + (_WORKER_GRACE_SECONDS if settings.CELERY_BROKER_URL else 0)
    while True:
        if time.monotonic() >= patience:
            advance(job.pk, watch)
        job.refresh_from_db()
        watch(job)
        if job.finished_at:
            return
        time.sleep(0.2)


def _stored_members(job: ImportJob) -> Iterator[Found]:
    try:
        with path_of(job.file.sha256).open("rb") as stream:
            yield from found_in(stream, job.name, job.done)
    except (FileNotFoundError, Unreadable):
        message = Message(gettext_noop("Il file conservato manca o è danneggiato: importalo di nuovo."))
        yield Found(job.name, "", Reading("error", message=message), 0, 1)


def _batches(found: Iterator[Found], most: int, most_bytes: int) -> Iterator[list[Found]]:
    batch: list[Found] = []
    size = 0
    for member in found:
        batch.append(member)
        size += member.size
        if len(batch) >= most or size >= most_bytes:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _note(job: ImportJob, batch: list[Found], results: list[Result]) -> None:
    rows = (
        (job.pk, name, status, invoice and invoice.pk, message and json.dumps([message.template, message.values]))
        for name, status, invoice, message in results
    )
    copy_rows(MemberOutcome, ("job_id", "name", "status", "invoice_id", "message"), rows)
    job.counts = dict(Counter(job.counts) + Counter(result.status for result in results))
    job.done, job.percent = job.done + len(batch), int(100 * batch[-1].progress)
    job.save(update_fields=["counts", "done", "percent"])
    if job.staged:
        staging.clear_done(job)
