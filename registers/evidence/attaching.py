"""Attaching documents to values and years, and finding them again."""

from collections.abc import Iterable
from datetime import datetime

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from registers.documents.models import Attachment
from registers.documents.retention import rows_of_year, year_of
from registers.files.store import Upload
from registers.ledger import chain
from registers.ledger.models import Fact
from registers.recording import record
from registers.refusals import Problem, Refused

MAX_MEGABYTES = 50


def attach(
    operator: str | None,
    upload: Upload,
    *,
    author: str,
    subject: Fact | None = None,
    year: int | None = None,
    note: str = "",
) -> Attachment:
    """To a stored row of that chain, or to a year. The same file attached again to the same thing changes nothing."""
    if not 0 < upload.size <= MAX_MEGABYTES * 2**20:
        message = _("%(name)s è vuoto o supera il limite di %(limit)s MB.")
        raise Refused([Problem(message % {"name": upload.name, "limit": MAX_MEGABYTES}, field="file")])
    if subject is not None and subject.operator_id == operator:
        about = {"subject_table": subject.table(), "subject_id": subject.pk, "year": year_of(subject)}
        known = attachments_of(subject)
    elif subject is None and year is not None:
        about = {"year": year}
        known = Attachment.objects.current(operator).filter(subject_table="", year=year)
    else:
        raise Refused([Problem(_("Indica l’anno o il valore a cui il documento si riferisce."), field="year")])
    with transaction.atomic():
        chain.lock(operator)
        attachment = known.filter(sha256=upload.sha256).first()
        if attachment is None:
            attachment = Attachment.of_upload(operator, upload, note=note, **about)
            record([attachment], author=author, action="evidence")
        upload.store()
    return attachment


def withdraw(attachment: Attachment, *, author: str, reason: str) -> None:
    """Takes a document attached by mistake off the lists. Its file stays, like everything in the register."""
    if attachment.imported:
        raise Refused(_("Un file importato è la fonte di dati registrati: non si può togliere."))
    record([attachment.withdrawal()], author=author, reason=reason, action="evidence")


def attachments_of(fact: Fact, as_of: datetime | None = None) -> QuerySet[Attachment]:
    """What was attached to any revision of the fact, and the files that those revisions were imported from."""
    revisions = fact.history().order_by()
    attached = Q(subject_table=fact.table(), subject_id__in=revisions.values("pk"))
    return documents(fact.operator_id, as_of=as_of).filter(attached | _imported_with([revisions]))


def documents(operator: str | None, year: int | None = None, as_of: datetime | None = None) -> QuerySet[Attachment]:
    """Newest first. A year's documents include the files that its figures were imported from."""
    rows = Attachment.objects.current(operator, as_of).select_related("entry").order_by("-id")
    return rows if year is None else rows.filter(Q(year=year) | _imported_with(rows_of_year(operator, year)))


def _imported_with(tables: Iterable[QuerySet[Fact]]) -> Q:
    first, *others = (rows.values("entry_id") for rows in tables)
    return Attachment.IMPORTED & Q(entry_id__in=first.union(*others))
