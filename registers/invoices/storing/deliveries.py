"""The invoices' part of an import: checked with the other files, queued in their transaction, then read in batches."""

import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.formats import number
from registers.invoices.allocation.rebuilding import rebuild
from registers.invoices.storing import jobs, staging
from registers.invoices.storing.batches import Found, sort_out
from registers.invoices.storing.billing import BillingLines
from registers.invoices.storing.models import ImportJob, MemberOutcome
from registers.invoices.storing.tasks import call_for
from registers.ledger.copying import reserve_ids
from registers.ledger.models import Operator
from registers.refusals import Refused, translate

PREVIEWED = 1000
_MOST_NAMED = 50

Status = MemberOutcome.Status


@dataclass
class Delivery:
    operator: str
    archives: list[Upload] = field(default_factory=list)
    singles: list[Upload] = field(default_factory=list)
    tables: dict[Upload, BillingLines] = field(default_factory=dict)
    queued: list[ImportJob] = field(default_factory=list)

    def preview(self) -> list[str]:
        """Of a large file, only the start."""
        remarks = []
        for name, found in self._contents():
            batch = jobs.opening(found, PREVIEWED)
            results = sort_out(self.operator, "", batch)[0]
            if next(found, None):
                name = _("%(name)s, anteprima dei primi %(count)s") % {"name": name, "count": number(len(batch))}
            remarks.append(_tally(name, Counter(result.status for result in results)))
            errors = [result for result in results if result.status == Status.ERROR and result.message]
            remarks += [f"{error.name}: {translate(error.message)}" for error in errors[:_MOST_NAMED] if error.message]
        return remarks

    def _contents(self) -> Iterator[tuple[str, Iterator[Found]]]:
        for archive in self.archives:
            yield archive.name, _found_in([archive])
        if self.singles:
            yield self._singles_name(), _found_in(self.singles)
        for upload, lines in self.tables.items():
            lines.close()
            start = takewhile(lambda run: run[0] < PREVIEWED + staging.DOCUMENTS_A_SHELF, lines)
            yield upload.name, staging.assemble(self.operator, upload.name, start, len(lines.documents))

    def run(self, *, author: str, reason: str) -> None:
        if not Operator.objects.filter(vat=self.operator).exists():
            raise Refused(_("L’esercente %(vat)s non è nel registro.") % {"vat": self.operator})
        # A long table is staged first: from the first file queued, the operator's edits wait for the commit.
        staged = {upload: _staged(lines) for upload, lines in self.tables.items()}
        with self._singles_as_one() as singles:
            for upload in (*self.archives, *singles, *staged):
                job = jobs.queue(self.operator, upload, author=author, reason=reason.strip(), job=staged.get(upload))
                self.queued.append(job)

    def follow(self, *, wait: bool) -> list[str]:
        for job in self.queued:
            if settings.CELERY_BROKER_URL or not wait:
                _start_after_commit(job)
        if not wait:
            return [_("Le fatture sono in lettura: l’avanzamento e l’esito di ogni file sono nella pagina Fatture.")]
        for job in self.queued:
            _follow_with_bar(job)
        rebuild(self.operator)
        return [remark for job in self.queued for remark in _report(job)]

    def _singles_name(self) -> str:
        many = _("%(count)s file singoli") % {"count": len(self.singles)}
        return many if len(self.singles) > 1 else self.singles[0].name

    @contextmanager
    def _singles_as_one(self) -> Iterator[list[Upload]]:
        """One archive costs one write to disk. The same files always make the same archive."""
        if len(self.singles) < 2:
            yield self.singles
            return
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "singles.zip"
            with zipfile.ZipFile(path, "w") as archive:
                for upload in sorted(self.singles, key=lambda upload: upload.name):
                    with upload.open() as stream:
                        archive.writestr(zipfile.ZipInfo(upload.name), stream.read())
            yield [Upload(f"{self._singles_name()}.zip", path)]


def _staged(lines: BillingLines) -> ImportJob:
    lines.close()
    job = ImportJob(id=reserve_ids(ImportJob, 1)[0])
    staging.stage(job, len(lines.documents), lines)
    return job


def _start_after_commit(job: ImportJob) -> None:
    transaction.on_commit(lambda: call_for(job), robust=True)


def _found_in(uploads: Iterable[Upload]) -> Iterator[Found]:
    for upload in uploads:
        with upload.open() as stream:
            yield from jobs.found_in(stream, upload.name)


def _follow_with_bar(job: ImportJob) -> None:
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(desc=job.name, total=100, bar_format=layout, delay=0.5) as bar:
        jobs.follow(job, lambda seen: bar.update(seen.percent - bar.n))


def _tally(name: str, counts: dict[str, int]) -> str:
    parts = (f"{label} {number(counts[status])}" for status, label in Status.choices if counts.get(status))
    return f"{name}: {', '.join(parts)}"


def _report(job: ImportJob) -> Iterator[str]:
    yield _tally(job.name, job.counts)
    for outcome in MemberOutcome.objects.filter(job=job, status=Status.ERROR).order_by("id")[:_MOST_NAMED]:
        yield f"{outcome.name}: {outcome.detail}"
    if job.counts.get(Status.ERROR, 0) > _MOST_NAMED:
        yield _("Gli altri file non leggibili sono elencati nella pagina Fatture.")
