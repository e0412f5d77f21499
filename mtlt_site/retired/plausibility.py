"""The grids' own check of figures, before `registers.doubts` asked for every way in."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from django.utils.translation import gettext as _

from registers.doubts.ranges import is_far
from registers.formats import number
from registers.months import add_months

T = TypeVar("T")


class Quotient(NamedTuple):
    """The plausible range of a second figure divided by the first, such as a price."""

    least: int
    most: int
    unit: str


PLAUSIBLE_PRICE = Quotient(2, 10_000, "€/MWh")
Figures = dict[tuple[str, str], dict[date, tuple[Decimal, Decimal]]]


def nearest(by_month: Mapping[date, T], month: date) -> T | None:
    """What to compare a month with: the same month a year before, else the closest other one."""
    year_before = add_months(month, -12)
    others = (other for other in by_month if other != month)
    best = min(others, key=lambda other: (other != year_before, abs(other - month), other), default=None)
    return None if best is None else by_month[best]


def wording() -> dict[str, str]:
    return {
        "far": _("%(figure)s: %(value)s è molto lontano dal solito (%(usual)s). Controlla l’unità e la virgola."),
        "quotient": _("Ne risultano %(value)s %(unit)s. Controlla l’unità e la virgola."),
    }


def doubts(
    labels: Sequence[str], values: Sequence[Decimal], usual: Sequence[Decimal | None], quotient: Quotient | None = None
) -> list[str]:
    found = [
        wording()["far"] % {"figure": label, "value": number(value), "usual": number(other)}
        for label, value, other in zip(labels, values, usual, strict=False)
        if other and is_far(value, other)
    ]
    if quotient and all(values) and not quotient.least <= abs(values[1] / values[0]) <= quotient.most:
        shown = Decimal(f"{values[1] / values[0]:.6g}")
        found.append(wording()["quotient"] % {"value": number(shown), "unit": quotient.unit})
    return found
