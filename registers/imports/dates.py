"""Months and days as people write them."""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from registers.imports.cells import Cell, Unreadable, shown
from registers.months import FIRST_YEAR, LAST_YEAR

_NAMES = (
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "january february march april may june july august september october november december",
)
_MONTHS = {
    name[:length]: number
    for names in _NAMES
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, len(name))
}
HINT = re.compile(rf"(?i)(?<![a-z])({'|'.join(_MONTHS)})(?![a-z])|20[0-9]{{2}}|[0-9]/[0-9]")  # of a month among words
_TIME = re.compile(r"[t ]+[0-9]{1,2}[:.][0-9]{2}([:.][0-9]{2}([.,][0-9]+)?)?( ?[ap]m)?$")
_ZONED = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9:.]+(Z|[-+][0-9:]{2,5})")
_LATE = re.compile(r"[T ](2[23])[:.]00([:.]00([.,]0+)?)?$")
_SPAN = re.compile(r"(?i)(?:dal )?(.{8,10}?)(?: ?[-–] ?| al )(.{8,10})")
_ROME = ZoneInfo("Europe/Rome")
_GAP = r"[-/._ ']+"
_FORMS = [
    re.compile(form.replace("~", _GAP), re.ASCII)
    for form in (
        r"(?P<year>\d{4})~(?P<month>\d{1,2})(~(?P<day>\d{1,2}))?",
        r"(?P<year>(19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)?",
        r"(?P<month>\d{1,2})~(?P<year>\d{4})",
        r"(0|[mp])(?P<month>\d\d)~(?P<year>\d{4})",  # an accounting period, such as 001.2025
        r"(?P<year>20\d\d)(~)?(0|[mp])(?P<month>\d\d)",
        r"(?P<month>0[1-9]|1[0-2])(?P<year>20\d\d)",
        r"(?P<month>\d{1,2})/(?P<year>1[3-9]|[2-9]\d)",
        r"(?P<swappable>)(?P<day>\d{1,2})~(?P<month>\d{1,2})~(?P<year>\d{4}|\d\d)",
        r"((?P<day>\d{1,2})[°o]?(~)?)?(?P<name>[a-z]+)(~)?(?P<year>\d{4}|\d\d)",
        r"(?P<name>[a-z]+)~(?P<day>\d{1,2}),? (?P<year>\d{4})",
        r"(?P<year>\d{4})~(?P<name>[a-z]+)\.?",
    )
]


class Written(NamedTuple):
    year: int
    month: int
    day: int | None = None
    swappable: bool = False  # 02/01/2024: an American would mean the first of February


@lru_cache(maxsize=4096)
def _parse_text(text: str) -> Written | None:
    if _ZONED.fullmatch(text):
        with suppress(ValueError, OverflowError):
            return parse(datetime.fromisoformat(text).astimezone(_ROME).date())
    plain = unicodedata.normalize("NFKC", text).casefold().replace("’", "'").replace("–", "-").lstrip("'")
    plain = _TIME.sub("", plain) if len(plain) > 12 else plain
    for form in _FORMS:
        if found := form.fullmatch(plain):
            parts = found.groupdict()
            month = _MONTHS.get(parts["name"]) if "name" in parts else int(parts["month"])
            year = int(parts["year"])
            if len(parts["year"]) == 2:
                year += 1900 if year >= FIRST_YEAR % 100 else 2000
            day = int(parts["day"]) if parts.get("day") else None
            return None if month is None else Written(year, month, day, "swappable" in parts)
    return None


def parse(cell: Cell) -> Written | None:
    if isinstance(cell, date):
        return Written(cell.year, cell.month, cell.day)
    text = str(cell)
    return _parse_text(text) if len(text) < 40 and (isinstance(cell, str) or text.isdigit()) else None


def after_utc_midnight(cell: Cell) -> date | None:
    """The day that starts in Rome at this time, if it is UTC written with no zone: 2024-12-31 23:00:00."""
    found = isinstance(cell, str) and _LATE.search(cell)
    if found and (written := parse(cell)) and written.day:
        with suppress(ValueError, OverflowError):
            moment = datetime(written.year, written.month, written.day, int(found[1]), tzinfo=UTC).astimezone(_ROME)
            return None if moment.hour else moment.date()
    return None


def has_time(cell: Cell) -> bool:
    return isinstance(cell, str) and 12 < len(cell) < 40 and bool(_TIME.search(cell.lower()))


def ends_of(cell: Cell) -> tuple[str, str] | None:
    """The two ends of `01/01/2025 - 31/01/2025`."""
    found = isinstance(cell, str) and len(cell) < 60 and _SPAN.fullmatch(cell)
    return (found[1], found[2]) if found and parse(found[1]) and parse(found[2]) else None


def month_number(cell: Cell) -> int | None:
    """Of a month with no year: `3`, `mar`, `Marzo`, `03 - Marzo`."""
    text = str(cell).casefold().removesuffix(".")
    if both := re.fullmatch(r"([0-9]{1,2})\W{1,3}([a-z]+)", text):
        return int(both[1]) if _MONTHS.get(both[2]) == int(both[1]) else None
    return int(text) if re.fullmatch("0?[1-9]|1[0-2]", text) else _MONTHS.get(text)


def read_date(cell: Cell, *, month_first: bool | None = False, needs_day: bool = False) -> date:
    """The first of the month where no day is written. `month_first` is `None` where the file leaves it in doubt."""
    written = parse(cell)
    if written and (written.day is not None or not needs_day):
        year, month, day, swappable = written
        if swappable and month_first is None and day != month:
            message = _("In «%(text)s» non si capisce quale sia il mese: scrivilo come 2025-01 o gen-25.")
            raise Unreadable(message % {"text": shown(cell)})
        if swappable and month_first and day is not None:
            month, day = day, month
        if not FIRST_YEAR <= year <= LAST_YEAR:
            message = _("«%(text)s» non cade tra il %(first)s e il %(last)s.")
            raise Unreadable(message % {"text": shown(cell), "first": FIRST_YEAR, "last": LAST_YEAR})
        with suppress(ValueError):
            return date(year, month, 1 if day is None else day)
    if isinstance(cell, str | Decimal) and re.fullmatch(r"[3-7][0-9]{4}([.,][0-9]+)?", str(cell)):
        message = _("«%(text)s» sembra una data rimasta senza formato: dai alla colonna il formato data.")
    elif needs_day:
        message = _("«%(text)s» non è una data: scrivi per esempio 31/01/2025.")
    else:
        message = _("«%(text)s» non è un mese: scrivi per esempio 2025-01, 01/2025 o gen-25.")
    raise Unreadable(message % {"text": shown(cell)})
