"""Exact arithmetic, months and the shape of a fault."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

Row = dict[str, Any]
Fault = tuple[str, dict[str, Any]]  # a sentence and its values


def gettext_noop(sentence: str) -> str:
    return sentence


def rounded(value: Fraction, places: int) -> Fraction:
    scale = Fraction(10) ** places
    return int(abs(value) * scale + Fraction(1, 2)) / scale * (1 if value >= 0 else -1)


def blended(price: Fraction, ceiling: Fraction, weight: Fraction) -> Fraction:
    return weight * price + (1 - weight) * min(price, ceiling)


def dated(versions: Iterable[Row], month: str) -> Row | None:
    begun = [row for row in versions if row.get("valid_from", "") <= month]
    return max(begun, key=lambda row: row.get("valid_from", ""), default=None)


def or_none(work: Callable[..., Fraction | None], *arguments: Any) -> Fraction | None:
    try:
        return work(*arguments)
    except (LookupError, ArithmeticError, RecursionError):
        return None


def period(month: str, length: int, back: int = 0) -> str:
    year, index = divmod(((int(month[:4]) * 12 + int(month[5:7]) - 1) // length - back) * length, 12)
    return f"{year:04}-{index + 1:02}-01"
