"""The days of supply that a line is about."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache

from registers.invoices.reading.documents import Line
from registers.months import FIRST_YEAR, LAST_YEAR, add_months

Period = tuple[date, date]

MAX_PERIOD_YEARS = 10

_MONTHS = "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre".split()  # noqa: SIM905
_DAY = re.compile(r"\b(?:([0-9]{4})-([0-9]{2})-([0-9]{2})|([0-9]{1,2})[/.-]([0-9]{1,2})[/.-]([0-9]{4}|[0-9]{2}))\b")
_MONTH = re.compile(rf"\b({'|'.join(_MONTHS)})\b(?: ([0-9]{{4}})\b)?")


@lru_cache(maxsize=4096)
def period(first: str, last: str) -> Period | None:
    """None for one with an end missing, reversed or implausible: the line then counts as having none."""
    try:
        start, end = date.fromisoformat(first), date.fromisoformat(last)
    except ValueError:
        return None
    plausible = start.year >= FIRST_YEAR and end.year < LAST_YEAR and end.year - start.year <= MAX_PERIOD_YEARS
    return (start, end) if plausible and start <= end else None


def hull(periods: Iterable[Period | None]) -> Period | None:
    known = [found for found in periods if found]
    return (min(start for start, _end in known), max(end for _start, end in known)) if known else None


def of_lines(lines: Iterable[Line]) -> Period | None:
    found = {period(line.first_day, line.last_day) for line in lines}
    return found.pop() if len(found) == 1 else hull(found)


def whole_month(day: date, offset: int = 0) -> Period:
    return add_months(day, offset), add_months(day, offset + 1) - timedelta(days=1)


def in_description(text: str) -> Period | None:
    """Exactly two days, the day written first, or else one or two months in words, each with its year."""
    days = [
        f"{year or other_year.rjust(3, '0').rjust(4, '2')}-{month or other_month:0>2}-{day or other_day:0>2}"
        for year, month, day, other_day, other_month, other_year in _DAY.findall(text)
    ]
    if days:
        return period(*days) if len(days) == 2 else None
    months = [f"{year}-{_MONTHS.index(name) + 1:02}-01" for name, year in _MONTH.findall(text.lower())]
    found = period(months[0], months[-1]) if 1 <= len(months) <= 2 else None
    return found and (found[0], whole_month(found[1])[1])
