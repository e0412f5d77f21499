"""A month is the `date` of its first day."""

from collections.abc import Iterable, Iterator
from datetime import date

FIRST_YEAR, LAST_YEAR = 1990, 2100


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def months_between(first: date, last: date) -> Iterator[date]:
    """Both ends included."""
    while first <= last:
        yield first
        first = add_months(first, 1)


def months_of(year: int) -> list[date]:
    return [date(year, number, 1) for number in range(1, 13)]


def iso_month(month: date) -> str:
    return f"{month.year:04}-{month.month:02}"


def from_iso_month(text: str) -> date:
    return date.fromisoformat(f"{text}-01")


def runs(months: Iterable[date]) -> list[tuple[date, date]]:
    """Consecutive months as (first, last) pairs."""
    found: list[tuple[date, date]] = []
    for month in sorted(set(months)):
        if found and add_months(found[-1][1], 1) == month:
            found[-1] = (found[-1][0], month)
        else:
            found.append((month, month))
    return found


def iso_months(months: Iterable[date]) -> str:
    return ", ".join(iso_month(a) if a == b else f"{iso_month(a)} – {iso_month(b)}" for a, b in runs(months))
