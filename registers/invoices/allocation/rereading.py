"""Reads the kept originals again, for what an earlier release did not take from them: links, Art. 73, receipts."""

from collections.abc import Iterator
from itertools import islice

from django.db import transaction

from registers.files.store import path_of
from registers.invoices.allocation import notices
from registers.invoices.allocation.circles import kin_of
from registers.invoices.allocation.index import Listing, SdiNotice
from registers.invoices.allocation.models import Reallocation
from registers.invoices.issued.lookups import having
from registers.invoices.issued.models import Invoice, InvoiceFile, Rejection
from registers.invoices.reading.contents import Reading, read
from registers.invoices.reading.documents import REFUSED, REJECTED, Notice
from registers.invoices.reading.members import members
from registers.ledger import chain
from registers.messages import Unreadable

_BATCH = 500


def reread(operator: str) -> None:
    """File by file. A crash loses the work on one at most, and doing it twice changes nothing."""
    pending = Reallocation.objects.filter(operator=operator, reread__isnull=False)
    while request := pending.first():
        file = InvoiceFile.objects.of(operator).filter(id__gt=request.reread).order_by("id").first()
        readings = _readings(file) if file else iter(())
        while file and (batch := list(islice(readings, _BATCH))):
            with transaction.atomic():
                chain.lock(operator)
                _keep(operator, file.sha256, batch)
        with transaction.atomic():
            chain.lock(operator)
            if file is None:
                _keep_recorded_rejections(operator)
            pending.update(reread=file.pk if file else None)


def _readings(file: InvoiceFile) -> Iterator[tuple[str, Reading]]:
    """Nothing from a file that is lost: its invoices keep what is stored, and `verify` names the file."""
    try:
        with path_of(file.sha256).open("rb") as stream:
            for member in members(stream):
                yield member.location, read(member, file.name)
    except (OSError, Unreadable):
        return


def _keep(operator: str, source: str, batch: list[tuple[str, Reading]]) -> None:
    notices.keep(operator, source, ((location, reading.notice) for location, reading in batch if reading.notice))
    extras = {
        (location, document.number, document.date, document.type): encoded
        for location, reading in batch
        for document in reading.documents
        if (encoded := document.extras.encode())
    }
    rows = [
        Listing(invoice_id=row.pk, operator=operator, extras=found, kin=kin_of(row), in_table=False, first=False)
        for row in having(Invoice, operator, "number", (key[1] for key in extras))
        if row.source == source and (found := extras.get((row.location, row.number, str(row.issued_on), row.type)))
    ]
    Listing.objects.bulk_create(rows, update_conflicts=True, unique_fields=["invoice"], update_fields=["extras"])


def _keep_recorded_rejections(operator: str) -> None:
    """Those whose original could not be read."""
    known = set(SdiNotice.objects.filter(operator=operator).values_list("transmission", "sdi_id").iterator())
    for row in Rejection.objects.of(operator).order_by("id"):
        if (row.transmission, row.sdi_id) not in known:
            notice = Notice(row.transmission, row.sdi_id, row.codes, REFUSED if row.codes == "EC02" else REJECTED)
            notices.keep(operator, row.source, [(row.location, notice)])
