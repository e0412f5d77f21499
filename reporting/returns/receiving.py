"""Takes in returns from other installations. Nothing here writes to a register."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.files.store import Upload, kept_file
from registers.ledger import chain
from registers.ledger.models import Entry
from registers.ledger.position import Position
from registers.masterdata.models import Territory
from registers.refusals import Refused
from reporting.returns import codec, package
from reporting.returns.models import Assessment, ReceivedReturn
from reporting.returns.opening import Opened, open_return
from reporting.returns.queries import Received, received_by_id
from reporting.returns.recomputing import recompute
from reporting.seals.models import FORMATS
from tariffs.market.loading import load_market
from tariffs.method import inputs
from tariffs.method.departures import Reference
from tariffs.results.loading import rules_at


class Outcome(NamedTuple):
    file: str
    assessment: Assessment | None = None
    refusal: str = ""


def receive_all(uploads: Iterable[Upload], *, author: str) -> Iterator[Outcome]:
    """Each on its own: one that is refused does not hold back the others."""
    for upload in uploads:
        try:
            yield Outcome(upload.stored_name, receive(upload, author=author))
        except Refused as refusal:
            yield Outcome(upload.stored_name, refusal=str(refusal))


def as_kept(outcomes: Sequence[Outcome]) -> list[tuple[Outcome, Received | None]]:
    """Once all have arrived, so that both files of a conflict show it."""
    kept = received_by_id([outcome.assessment.received for outcome in outcomes if outcome.assessment])
    return [(outcome, kept[outcome.assessment.received_id] if outcome.assessment else None) for outcome in outcomes]


def receive(upload: Upload, *, author: str) -> Assessment:
    """The same file again is kept once, and worked out again if our values have changed."""
    from reporting.returns.origin import check_origin  # loads pyHanko

    opened = open_return(upload)
    origin, declared, assessment = check_origin(opened, timezone.now()), opened.declared, _assessed(opened, author)
    parts = [*map(opened.sealed, FORMATS), opened.members[package.BASIS]]
    details = {
        "name": upload.stored_name,
        "author": author,
        "filer": declared.operator,
        "year": declared.year,
        "number": declared.rectification,
        "json_sha256": hashlib.sha256(opened.sealed("json")).hexdigest(),
        "content_sha256": hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest(),
        "declared": codec.written(declared),
        "signed_by": [signer._asdict() for signer in origin.signers],
        "stamped_by": origin.authority._asdict() if origin.authority else None,
    }
    with transaction.atomic():
        assessment.received, _new = ReceivedReturn.objects.get_or_create(sha256=upload.store(), defaults=details)
        return _kept(assessment)


def assess_again(received: Iterable[ReceivedReturn], *, author: str) -> None:
    """With today's rules and values."""
    for one in received:
        assessment = _assessed(open_return(stored_file(one)), author)
        assessment.received = one
        _kept(assessment)


def stored_file(received: ReceivedReturn) -> Upload:
    return Upload(received.name, kept_file(received.sha256, received.name))


def _kept(assessment: Assessment) -> Assessment:
    if same := Assessment.objects.filter(received=assessment.received, shared=assessment.shared).last():
        return same
    assessment.save()
    return assessment


def _assessed(opened: Opened, author: str) -> Assessment:
    head, basis = chain.head(None), opened.basis()
    reference = _reference(head, opened.declared.year)
    try:
        found = recompute(opened.declared, basis, reference, opened.months)
    except (LookupError, ArithmeticError, TypeError, ValueError, AttributeError, RecursionError) as error:
        message = _("I dati del calcolo (%(name)s) si contraddicono: chiedi di nuovo il file all’esercente.")
        raise Refused(message % {"name": package.BASIS}) from error
    return Assessment(author=author, shared=head, **found._asdict() | {"lacking": codec.written(found.lacking)})


def _reference(head: Entry | None, year: int) -> Reference:
    """Provisional rules are for planning, and judge nobody."""
    position = Position("", None, head)
    return Reference(
        {number: rules for number, rules in rules_at(position, year).items() if not rules.provisional_from},
        load_market(None, date(year, 12, 1), position),
        {row.name: row for row in position.rows(Territory, inputs.Territory)},
    )
