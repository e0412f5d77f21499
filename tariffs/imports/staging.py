"""Keeps files between the preview and its confirmation."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from registers.access.rights import Access
from registers.files.places import StoreDown
from registers.files.store import WAITING, Upload, place_of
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
        for upload in uploads:
            upload.keep(place_of(WAITING), _name(staged, upload.sha256))
    except StoreDown:
        raise  # asking again would only double the wait: `_remove_strays` sees to what arrived
    except Refused:
        _remove_files(staged)
        raise
    staged.save()
    return staged


def order_of(staged: StagedImport, access: Access) -> Order:
    paths = [place_of(WAITING).local(_name(staged, file["sha256"])) for file in staged.files]
    if not all(path.is_file() for path in paths):
        raise Refused(_("I file di questa importazione non ci sono più: caricali di nuovo."))
    uploads = [Upload(file["name"], path) for file, path in zip(staged.files, paths, strict=True)]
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
    _remove_strays(now - KEPT_FOR)


def _close(staged: StagedImport, status: str) -> bool:
    """The row's lock makes a second request wait for the first, and then find nothing to do."""
    transaction.on_commit(lambda: _remove_files(staged))
    return bool(StagedImport.objects.filter(pk=staged.pk, status=Status.WAITING).update(status=status))


def _name(staged: StagedImport, sha256: str) -> str:
    return f"{staged.pk.hex}/{sha256}"


def _remove_files(staged: StagedImport) -> None:
    with suppress(OSError, StoreDown):
        for file in staged.files:
            place_of(WAITING).remove(_name(staged, file["sha256"]))


def _remove_strays(written_before: datetime) -> None:
    """What a crash, or a store that was down, left behind."""
    waiting = {pk.hex for pk in StagedImport.objects.filter(status=Status.WAITING).values_list("pk", flat=True)}
    place = place_of(WAITING)
    for name, written in list(place.listing()):
        if written < written_before and name.partition("/")[0] not in waiting:
            place.remove(name)
