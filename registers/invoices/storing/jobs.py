"""Queues a file, and carries its import on from wherever it stopped."""

import json
import os
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from itertools import count, islice
from typing import IO

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from registers.files.store import Upload
from registers.forks import beside
from registers.invoices.issued.models import InvoiceFile
from registers.invoices.mapping.rulebook import Rulebook
from registers.invoices.reading.members import MB, members
from registers.invoices.storing import seats, staging
from registers.invoices.storing.batches import Found, Ready, Result, Status, get_ready, store_batch
from registers.invoices.storing.models import ImportJob, MemberOutcome
from registers.invoices.storing.sources import Archive, Table, found_of, source_of
from registers.invoices.turns import in_bulk, lock_behind_edits, turn, wait_for
from registers.ledger import chain
from registers.ledger.copying import copy_rows

BATCH_MEMBERS, BATCH_BYTES = 500, 8 * MB
_WORKER_GRACE_SECONDS = 5

Watcher = Callable[[ImportJob], object]


@transaction.atomic
def queue(operator: str, upload: Upload, *, author: str, reason: str = "", job: ImportJob | None = None) -> ImportJob:
    """Keeps the file as evidence. From the commit on, a sweep finishes the job whatever happens to this process.

    `job` is the one, not yet saved, under which a table's lines are staged.
    """
    name = upload.stored_name
    upload.store()
    chain.lock(operator)
    file = InvoiceFile.objects.of(operator).filter(sha256=upload.sha256).first()
    if file is None:
        file = InvoiceFile(operator_id=operator, sha256=upload.sha256, name=name, size=upload.size).seal()
        chain.append(operator, [file], author=author, action="invoices", reason=reason)
    staged = {"id": job.pk, "staged": job.staged} if job else {}
    return ImportJob.objects.create(
        file_id=file.pk, operator=operator, name=name, author=author, reason=reason, **staged
    )


def found_in(stream: IO[bytes], name: str, skip: int = 0) -> Iterator[Found]:
    for member in islice(members(stream), skip, None):
        yield found_of(member, name)


def opening(found: Iterator[Found], most: int) -> list[Found]:
    """The first members, within what a page can wait for."""
    return next(_batches(found, most, BATCH_BYTES), [])


def advance(pk: int, watch: Watcher = id, *, stay: bool = False) -> None:
    """To the end, together with any other process that is at it. One that only helps may leave, unless told to stay."""
    with seats.take(pk) as seat, in_bulk():
        unfinished = ImportJob.objects.select_related("file").filter(pk=pk, finished_at=None)
        while seat is not None and (job := unfinished.first()):
            with suppress(_OutOfStep), closing(source_of(job)) as source:
                _Hand(job, source, watch).work(staying=stay or seat == seats.LEAD)
                return


class _OutOfStep(Exception):
    """The members before ours are not stored, as when their worker has died: go on from the last that is."""


class _Hand:
    """One process's part of an import.

    The members are cut into pieces at fixed places. Each process takes the next free piece, reads it and works out
    all that needs no other document, then waits for the piece before to be stored. So the same batches are stored in
    the same order, however many take part.
    """

    def __init__(self, job: ImportJob, source: Archive | Table, watch: Watcher) -> None:
        self.job, self.source, self.watch = job, source, watch
        self.rulebook: Rulebook | None = None
        self._progress = ImportJob.objects.filter(pk=job.pk).values_list("done", "counts", "finished_at")
        self.finds_new = True  # else the file is being imported again, and its documents need no allocating

    def work(self, *, staying: bool) -> None:
        for piece in count(self.job.done // BATCH_MEMBERS):
            if self.job.finished_at or not (staying or self._can_help()):
                return
            self.source.pass_to(piece * BATCH_MEMBERS)  # before taking it, or the others would wait meanwhile
            with turn(self._name(piece)) as mine:
                stored = self._do(piece) if mine else None
            del stored  # only now, since freeing a batch takes a while and the next one is waiting

    def _can_help(self) -> bool:
        return self.source.at_hand and not seats.other_work_waits(self.job.pk)

    def _name(self, piece: int) -> str:
        return f"invoice import {self.job.pk}, piece {piece}"

    def _do(self, piece: int) -> Ready | None:
        """Gives the last batch that it stored."""
        self._look()
        place, stop = max(self.job.done, piece * BATCH_MEMBERS), (piece + 1) * BATCH_MEMBERS
        if self.job.finished_at or place >= stop:
            return None
        batches = map(self._get_ready, _batches(self.source.between(place, stop), BATCH_MEMBERS, BATCH_BYTES))
        ready, stored = next(batches, None), None
        wait_for(self._name(piece - 1))
        while ready:
            self._store(place, ready)
            self.watch(self.job)
            place, stored = place + len(ready.batch), ready
            ready = next(batches, None)
        if place < stop:
            self._expect(place)
            self.job.finished_at, self.job.percent = timezone.now(), 100
            self.job.save(update_fields=["finished_at", "percent"])
        return stored

    def _get_ready(self, batch: list[Found]) -> Ready:
        self.rulebook = self.rulebook or Rulebook.of(self.job.operator)
        return get_ready(self.job, batch, self.rulebook if self.finds_new else None)

    @transaction.atomic
    def _store(self, place: int, ready: Ready) -> None:
        lock_behind_edits(self.job.operator)
        self._expect(place)
        self.rulebook = Rulebook.of(self.job.operator, self.rulebook)
        results = store_batch(self.job, ready.batch, self.rulebook, ready)
        self.finds_new = any(result.status == Status.NEW for result in results)
        _note(self.job, ready.batch, results)

    def _look(self) -> None:
        job = self.job
        job.done, job.counts, job.finished_at = self._progress.all().get()

    def _expect(self, place: int) -> None:
        self._look()
        if self.job.finished_at or self.job.done != place:
            raise _OutOfStep


def follow(job: ImportJob, watch: Watcher) -> None:
    """Returns when the job is finished: by a worker if one takes it up soon, else by this process and its copies."""
    patience = time.monotonic() + (_WORKER_GRACE_SECONDS if settings.CELERY_BROKER_URL else 0)
    if not settings.CELERY_BROKER_URL and job.is_large:
        here = os.getpid()
        beside(lambda: advance(job.pk, watch if os.getpid() == here else id, stay=True), seats.SEATS)
    while True:
        if time.monotonic() >= patience:
            advance(job.pk, watch)
        job.refresh_from_db()
        watch(job)
        if job.finished_at:
            return
        time.sleep(0.2)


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


def _note(job: ImportJob, batch: Sequence[Found], results: list[Result]) -> None:
    rows = (
        (job.pk, name, status, invoice and invoice.id, message and json.dumps([message.template, message.values]))
        for name, status, invoice, message in results
    )
    copy_rows(MemberOutcome, ("job_id", "name", "status", "invoice_id", "message"), rows)
    job.counts = dict(Counter(job.counts) + Counter(result.status for result in results))
    job.done, job.percent = job.done + len(batch), int(100 * batch[-1].progress)
    job.save(update_fields=["counts", "done", "percent"])
    if job.staged:
        staging.clear_done(job, since=job.done - len(batch))
