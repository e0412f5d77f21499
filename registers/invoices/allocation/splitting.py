"""Splits a figure over the months of a period so that the parts add up to it exactly."""

import calendar
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import NamedTuple

from registers.months import months_between


class Span(NamedTuple):
    months: tuple[date, ...]
    weights: tuple[int, ...]
    covered: tuple[Fraction, ...]  # how much of each month the period takes


@lru_cache(maxsize=4096)
def span(first: date, last: date, profile: tuple[Fraction, ...] | None = None) -> Span:
    """By days, or by the profile where it gives the period any weight. Both ends are included."""
    months = tuple(months_between(first.replace(day=1), last.replace(day=1)))
    ends = [month.replace(day=calendar.monthrange(month.year, month.month)[1]) for month in months]
    days = tuple((min(last, end) - max(first, month)).days + 1 for month, end in zip(months, ends, strict=True))
    covered = tuple(Fraction(count, end.day) for count, end in zip(days, ends, strict=True))
    weights = [profile[month.month - 1] * part for month, part in zip(months, covered, strict=True)] if profile else []
    if not any(weights):
        return Span(months, days, covered)
    scale = lcm(*(weight.denominator for weight in weights))
    return Span(months, tuple(int(weight * scale) for weight in weights), covered)


@lru_cache(maxsize=4096)
def days_by_month(first: date, last: date) -> tuple[tuple[date, date, date], ...]:
    """Each month of the period, with the first and the last of its days that the period takes."""
    return tuple(
        (month, max(first, month), min(last, month.replace(day=calendar.monthrange(month.year, month.month)[1])))
        for month in span(first, last).months
    )


def split(figure: Decimal, weights: Sequence[int], places: int) -> list[Decimal]:
    """By largest remainder, in steps of `places` decimals or of the figure's own if it has more.

    The opposite figure gives the opposite parts, so a reversal cancels its original month by month.
    """
    if len(weights) == 1:
        return [figure]
    places = max(places, -int(figure.normalize().as_tuple().exponent))
    steps, total = abs(int(figure.scaleb(places))), sum(weights)
    parts = [steps * weight // total for weight in weights]
    by_remainder = sorted(range(len(weights)), key=lambda index: -(steps * weights[index] % total))
    for index in by_remainder[: steps - sum(parts)]:
        parts[index] += 1
    return [Decimal(-part if figure < 0 else part).scaleb(-places) for part in parts]
