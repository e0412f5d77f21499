"""What the exchange system's notices mean for each stored invoice, whichever arrived first."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import Enum

from django.db.models import Exists, OuterRef

from registers.invoices.allocation.index import SdiNotice
from registers.invoices.allocation.listings import attach_extras
from registers.invoices.issued.lookups import having
from registers.invoices.issued.models import Invoice, NoticeMatch
from registers.invoices.reading import numbers
from registers.invoices.reading.documents import ACCEPTED, REFUSED, REJECTED, UNFAVOURABLE, Notice
from registers.ledger.copying import copy_rows

_DUPLICATE_NAME = "00002"
_SAYS = ("transmission", "sdi_id", "codes", "outcome", "number", "year", "position")


class Fate(Enum):
    REJECTED = "rejected"  # never issued
    REFUSED = "refused"  # issued, and turned down by a public body
    UNCLEAR = "unclear"  # one of two sendings under this name was rejected


def transmission_of(file_name: str) -> str:
    """The same for a file before and after it is signed, and wherever it lies in an archive."""
    return re.sub(r"(\.XML|\.P7M)+\Z", "", file_name.strip().rpartition("/")[2].upper()[-320:])[-300:]


def keep(operator: str, source: str, found: Iterable[tuple[str, Notice]]) -> list[SdiNotice]:
    """Stores, and gives back, those that say something new. Each comes with its location in `source`."""
    proposed = []
    for location, notice in found:
        said = {name: value for name, value in vars(notice).items() if name in _SAYS}
        name = transmission_of(notice.file_name) or f"SDI {notice.sdi_id}"
        proposed.append(SdiNotice(operator=operator, source=source, location=location, transmission=name, **said))
    known = set(map(_says, having(SdiNotice, operator, "transmission", (row.transmission for row in proposed))))
    new = list({_says(row): row for row in reversed(proposed) if _says(row) not in known}.values())[::-1]
    if new:
        copy_rows(SdiNotice, ("operator", "source", "location", *_SAYS), map(_columns, new))
    return new


def _says(row: SdiNotice) -> tuple[object, ...]:
    return tuple(getattr(row, name) for name in _SAYS)


def _columns(row: SdiNotice) -> tuple[object, ...]:
    return row.operator, row.source, row.location, *_says(row)


def contested(operator: str, notices: Iterable[SdiNotice]) -> set[str]:
    """The names, among those of these notices, that any notice speaks against: a receipt alone changes nothing."""
    stored = having(SdiNotice, operator, "transmission", (notice.transmission for notice in notices))
    return {notice.transmission for notice in stored if notice.outcome in UNFAVOURABLE}


def fates(operator: str, rows: Sequence[Invoice]) -> tuple[dict[int, Fate], list[Invoice]]:
    """By invoice id, for the rows that a notice speaks against; and every row of the files concerned."""
    if all(row.format == "table" for row in rows):  # a notice is always about an e-invoice
        return {}, []
    names = {row.transmission for row in rows}
    matches = list(NoticeMatch.objects.current(operator).select_related("invoice"))
    taken = {(match.source, match.location): match.invoice for match in matches}
    said: dict[str, list[SdiNotice]] = defaultdict(list)
    for notice in having(SdiNotice, operator, "transmission", names):
        if (notice.source, notice.location) not in taken:
            said[notice.transmission].append(notice)
    named = [(notice, row) for notice, row in _matched(operator, taken) if row.transmission in names]
    against = {name for name, notices in said.items() if any(notice.outcome in UNFAVOURABLE for notice in notices)}
    files: dict[str, list[Invoice]] = defaultdict(list)
    sent = having(Invoice, operator, "transmission", against | {row.transmission for _notice, row in named})
    for row in attach_extras(sent):
        files[row.transmission].append(row)
    found = {pk: fate for name in against for pk, fate in _fates_of_a_name(files[name], said[name]).items()}
    for notice, chosen in named:
        lot = (
            row for row in files[chosen.transmission] if (row.source, row.location) == (chosen.source, chosen.location)
        )
        for row in [chosen] if notice.number else lot:
            found[row.pk] = Fate.REFUSED if notice.outcome == REFUSED else Fate.REJECTED
    return found, sent


def _matched(operator: str, taken: dict[tuple[str, str], Invoice | None]) -> list[tuple[SdiNotice, Invoice]]:
    if not taken:
        return []
    notices = SdiNotice.objects.filter(operator=operator, outcome__in=UNFAVOURABLE)
    some = notices.filter(location__in={location for _source, location in taken})
    return [(notice, row) for notice in some if (row := taken.get((notice.source, notice.location)))]


def _fates_of_a_name(rows: list[Invoice], notices: list[SdiNotice]) -> dict[int, Fate]:
    """`rows` were sent under one file name: a lot, or several files."""
    rejections = [notice for notice in notices if notice.outcome == REJECTED]
    passed = {notice.sdi_id for notice in notices if notice.outcome != REJECTED}
    if rejections and not passed:
        only_the_name = all(notice.codes.split() == [_DUPLICATE_NAME] for notice in rejections)
        return dict.fromkeys((row.pk for row in rows), Fate.UNCLEAR if only_the_name else Fate.REJECTED)
    several = len({row.content_hash for row in rows if row.extras.position <= 1}) > 1
    if rejections and (several or any(notice.sdi_id in passed - {""} for notice in rejections)):
        return dict.fromkeys((row.pk for row in rows), Fate.UNCLEAR)
    lot = _Lot(rows)
    refused, accepted = (
        {row.pk for notice in notices if notice.outcome == answer for row in lot.named(notice)}
        for answer in (REFUSED, ACCEPTED)
    )
    return dict.fromkeys(refused - accepted, Fate.REFUSED)


class _Lot:
    def __init__(self, rows: Iterable[Invoice]) -> None:
        self.rows = list(rows)
        self._by_number: dict[object, list[Invoice]] = defaultdict(list)
        for row in self.rows:
            self._by_number[row.year, numbers.parse(row.number, row.year)].append(row)
        self._years = {row.year for row in self.rows}

    def named(self, notice: SdiNotice) -> list[Invoice]:
        """An outcome covers the whole file only where it names no invoice."""
        if not notice.number:
            return [row for row in self.rows if notice.position in (0, row.extras.position or 1)]
        years = [notice.year] if notice.year else self._years
        alike = [row for year in years for row in self._by_number[year, numbers.parse(notice.number, year)]]
        found = [row for row in alike if row.number == notice.number] or alike
        return [row for row in found if row.extras.position == notice.position] or found


def unmatched(operator: str) -> list[SdiNotice]:
    """The rejections and refusals that fit no stored invoice, and that nobody has placed."""
    placed = NoticeMatch.objects.current(operator).filter(source=OuterRef("source"), location=OuterRef("location"))
    unfavourable = SdiNotice.objects.filter(operator=operator, outcome__in=UNFAVOURABLE)
    notices = list(unfavourable.exclude(Exists(placed)).order_by("id"))
    files: dict[str, list[Invoice]] = defaultdict(list)
    for row in attach_extras(having(Invoice, operator, "transmission", (notice.transmission for notice in notices))):
        files[row.transmission].append(row)
    lots = {name: _Lot(rows) for name, rows in files.items()}
    return [row for row in notices if row.transmission not in lots or not lots[row.transmission].named(row)]


def notices_about(row: Invoice) -> list[SdiNotice]:
    """The unfavourable ones, for its page."""
    operator = str(row.operator_id)
    said = having(SdiNotice, operator, "transmission", [row.transmission])
    direct = [notice for notice in said if notice.outcome in UNFAVOURABLE]
    lot = _Lot(attach_extras(having(Invoice, operator, "transmission", [row.transmission])) if direct else ())
    matches = NoticeMatch.objects.current(operator).filter(invoice=row)
    named = _matched(operator, {(match.source, match.location): row for match in matches})
    found = [notice for notice in direct if row in lot.named(notice)]
    return found + [notice for notice, _row in named]
