"""«Aggiorna i valori»: fetches official files and holds them for the preview. Nothing is recorded here."""

import time
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused
from tariffs.imports import download
from tariffs.imports.gathering import gather
from tariffs.imports.models import DownloadPolicy, StagedImport
from tariffs.imports.official_files import OfficialFile
from tariffs.imports.staging import Status, stage
from tariffs.market.models import MarketConfirmation, MarketValue
from tariffs.method.market import Market

# Somebody is waiting for the page: one attempt each, and no new one after a while.
TIMEOUT_SECONDS, PATIENCE_SECONDS = 10, 40


class Failure(NamedTuple):
    file: OfficialFile
    cause: str


class Update(NamedTuple):
    staged: StagedImport | None  # `None` if no file came
    failures: list[Failure]


def is_allowed() -> bool:
    """From the browser, or by whoever turned on the daily download."""
    return download.is_on() or DownloadPolicy.objects.current(None).filter(allowed=True).exists()


def allow(allowed: bool, *, author: str) -> Outcome:
    return record([DownloadPolicy(allowed=allowed)], author=author)


def update_values(files: Sequence[OfficialFile], *, author: str) -> Update:
    """A file is not asked for once earlier ones have brought all that it should."""
    if not is_allowed():
        message = _("Lo scaricamento è spento: prima deve consentirlo un amministratore.")
        raise Refused([Problem(message, code="not_allowed")])
    StagedImport.objects.filter(status=Status.FAILED, files__0__name__in=[file.name for file in files]).delete()
    brought, uploads, failures = Market(()), [], []
    silent: dict[str, str] = {}
    deadline = time.monotonic() + PATIENCE_SECONDS
    for file in files:
        if all(brought.find(*need) for need in file.needs):
            continue
        if time.monotonic() > deadline:
            failures.append(Failure(file, _("Non c’è stato il tempo di chiederlo: aggiorna di nuovo.")))
        elif file.publisher in silent:
            failures.append(Failure(file, silent[file.publisher]))
        else:
            try:
                uploads.append(_fetch(file, brought))
            except download.DownloadFailed as failure:
                failures.append(Failure(file, str(failure)))
                if failure.may_pass:
                    silent[file.publisher] = str(failure)
    for file, cause in failures:
        download.note_failure(file.name, file.address, cause, author)
    return Update(stage(uploads, None, author=author) if uploads else None, failures)


def _fetch(file: OfficialFile, brought: Market) -> Upload:
    """Read on its own first, so that one bad answer does not keep the others from being imported."""
    upload = Upload(file.name, download.fetch_bytes(file.address, TIMEOUT_SECONDS))
    batch = gather([upload])
    values = [fact for fact in batch.facts if isinstance(fact, MarketValue)]
    if batch.problems or batch.jobs or not all(isinstance(f, MarketValue | MarketConfirmation) for f in batch.facts):
        message = _("La risposta non è il file atteso: forse l’indirizzo o il formato sono cambiati.")
        raise download.DownloadFailed(message)
    for value in values:
        brought.add(value.schedule())
    return upload


def last_failures() -> dict[str, str]:
    """The cause, by the file's name."""
    failed = StagedImport.objects.filter(status=Status.FAILED).order_by("created_at")
    return {files[0]["name"]: cause for files, cause in failed.values_list("files", "summary")}
