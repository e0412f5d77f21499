"""Keeps files between the preview and its confirmation."""

import shutil
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from registers.access.rights import Access
from registers.documents.store import Upload
from registers.recording import Agreement
from registers.refusals import Problem, Refused
from tariffs.imports.models import StagedImport
from tariffs.imports.operation import Order, Result, record_import

KEPT_FOR = timedelta(days=7)

Status = StagedImport.Status


def stage(uploads: Sequence[Upload], operator: str | None, *, author: str, decimal_mark: str = "") -> StagedImport:
    """`operator` is `None` for the installation's own tables."""
    names = (upload.stored_name for upload in uploads)
    files = [{"name": name, "sha256": upload.sha256} for name, upload in zip(names, uploads, strict=True)]
    staged = StagedImport(operator_id=operator, author=author, files=files, decimal_mark=decimal_mark)
    try:
        _folder(staged).mkdir(parents=True, mode=0o700)
        for upload in uploads:
            with upload.open() as source, (_folder(staged) / upload.sha256).open("wb") as copy:
                shutil.copyfileobj(source, copy)
    except OSError as error:
        _remove_files(staged)
        raise Refused(_("Impossibile salvare i file (%(cause)s).") % {"cause": error.strerror}) from error
    staged.save()
    return staged


def order_of(staged: StagedImport, access: Access) -> Order:
    uploads = [Upload(file["name"], _folder(staged) / file["sha256"]) for file in staged.files]
    if not all((_folder(staged) / file["sha256"]).is_file() for file in staged.files):
        raise Refused(_("I file di questa importazione non ci sono più: caricali di nuovo."))
    return Order(uploads, staged.operator_id, access, staged.decimal_mark)


def confirm(
    staged: StagedImport,
    access: Access,
    *,
    author: str,
    reason: str = "",
    previewed: str = "",
    agreed: Agreement | None = None,
) -> Result:
    """Once only, however many times it is asked."""
    with transaction.atomic():
        if not _close(staged, Status.IMPORTED):
            raise Refused([Problem(_("Questa importazione è già stata confermata o scartata."), code="closed")])
        order = order_of(staged, access)
        result = record_import(order, author=author, reason=reason, previewed=previewed, agreed=agreed)
    result.follow_jobs(wait=False)
    StagedImport.objects.filter(pk=staged.pk).update(summary="\n".join(result.sentences()))
    staged.refresh_from_db()
    return result


@transaction.atomic
def discard(staged: StagedImport) -> None:
    _close(staged, Status.DISCARDED)
    staged.refresh_from_db()


def discard_forgotten(now: datetime) -> None:
    """What the scheduled download holds waits for as long as it takes."""
    for staged in StagedImport.objects.filter(status=Status.WAITING, created_at__lt=now - KEPT_FOR).exclude(author=""):
        discard(staged)


def _close(staged: StagedImport, status: str) -> bool:
    """The row's lock makes a second request wait for the first, and then find nothing to do."""
    transaction.on_commit(lambda: _remove_files(staged))
    return bool(StagedImport.objects.filter(pk=staged.pk, status=Status.WAITING).update(status=status))


def _folder(staged: StagedImport) -> Path:
    return Path(settings.DATA_DIR) / "staged" / staged.pk.hex


def _remove_files(staged: StagedImport) -> None:
    shutil.rmtree(_folder(staged), ignore_errors=True)
