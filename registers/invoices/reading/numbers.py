"""Invoice numbers, which every system writes its own way: 77/A, A-0077 and 2025/A/77 are one number."""

import re
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_NOT_A_SERIES = frozenset({"N", "NR", "NUM"})
_SHORTEST_WITH_YEAR = 7  # 2025001
_MENTION = re.compile(
    r"\b(?:fatt(?:ura)?|ft|bolletta|doc(?:umento)?)\b\.?(?: di acconto)?\s{0,3}(?:n(?:r|um|umero)?\b[.°º]?\s{0,3})?"
    r"([a-z/-]{0,10}[0-9](?:[\w/-]{0,40}\w)?)(?: del ([0-9]{1,2})[/.-]([0-9]{1,2})[/.-]([0-9]{4}))?",
    re.IGNORECASE,
)


class Number(NamedTuple):
    serial: int  # its largest figure, the year aside
    series: tuple[str, ...]  # all the rest, sorted


def tokens(number: str, year: int) -> list[str]:
    """Runs of digits and of letters. A year glued in front of the serial is a token of its own."""
    found: list[str] = []
    for token in _TOKEN.findall(number.upper()):
        glued = len(token) >= _SHORTEST_WITH_YEAR and token.startswith(str(year))
        found += [token[:4], token[4:]] if glued else [token]
    return found


@lru_cache(maxsize=4096)
def parse(number: str, year: int) -> Number:
    if number.isascii() and number.isdigit() and len(number) < _SHORTEST_WITH_YEAR:
        return Number(int(number), ())
    parts = tokens(number, year)
    figures = [int(part) for part in parts if part[0] in "0123456789"]
    written_year = next((form for form in (year, year % 100) if form in figures), None)
    if written_year is not None and len(figures) > 1:
        figures.remove(written_year)
    *others, serial = sorted(figures) or [0]
    letters = (part for part in parts if part[0] not in "0123456789" and part not in _NOT_A_SERIES)
    return Number(serial, tuple(sorted((*letters, *map(str, others)))))


def kin(number: str, year: int) -> str:
    """Shared by all the ways to write a number, and by the same serial in other series."""
    serial, series = parse(number, year)
    return f"{year}|{serial or ''.join(series)}"


def mentioned(text: str) -> list[tuple[str, str]]:
    """Number and day, or no day, of the invoices that a sentence such as «storno fattura n. 12» names."""
    return [
        (number, year and f"{year}-{month:0>2}-{day:0>2}") for number, day, month, year in _MENTION.findall(text[:1000])
    ]
