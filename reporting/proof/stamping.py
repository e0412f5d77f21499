"""Gets the stamps that are due. What is due follows from the rows, so one that fails is simply tried again."""

import logging

from django.conf import settings
from django.db.models import Q, QuerySet

from registers.ledger.models import Entry
from registers.refusals import Refused
from reporting.proof.models import TimeStamp, VerificationRun
from reporting.seals.models import FORMATS, Submission

logger = logging.getLogger(__name__)


def statement_of(entry: Entry, sealed: Submission | None) -> str:
    """The text that is stamped: the entry's receipt and, for a seal, its files as `sha256sum --check` reads them."""
    files = [f"{sealed.sha256_of(format)}  {sealed.file_name(format)}\n" for format in FORMATS] if sealed else []
    return "".join([f"# {entry.receipt}\n", *files])


def stamp_what_is_due() -> None:
    """Seals first, then the heads that the last good nightly verification saw."""
    if not settings.TSA_URL:
        return
    stamped = TimeStamp.objects.values("entry")
    seals = {row.entry: row for row in Submission.objects.exclude(entry__in=stamped).select_related("entry")}
    try:
        for entry in dict.fromkeys([*seals, *_nightly_heads().exclude(pk__in=stamped)]):
            _stamp(entry, statement_of(entry, seals.get(entry)))
    except Refused as refusal:
        logger.warning("A time stamp waits for the next sweep: %s", refusal)


def _nightly_heads() -> QuerySet[Entry]:
    receipts = VerificationRun.objects.filter(faults=[]).order_by("-id").values_list("receipts", flat=True).first()
    heads = Q(pk__in=[])
    for receipt in receipts or ():
        chain, number, hash = receipt.split(":")
        heads |= Q(chain=chain, number=number, hash=hash)
    return Entry.objects.filter(heads)


def _stamp(entry: Entry, statement: str) -> None:
    from reporting.proof import tokens  # loads pyHanko

    token = tokens.request_token(settings.TSA_URL, statement.encode())
    authority = tokens.check_token(token, statement.encode())
    if authority.chain == "untrusted":
        raise Refused(authority.trust)
    stamp = TimeStamp(
        entry=entry, operator_id=entry.operator_id, statement=statement, token=token, authority=authority._asdict()
    )
    TimeStamp.objects.bulk_create([stamp], ignore_conflicts=True)  # another worker may have been quicker
