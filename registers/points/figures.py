"""A supply point's year as it is stored: for each measure, twelve figures in one text, such as `1200;950.5;;;…`."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

SEPARATOR = ";"


class Reading(NamedTuple):
    """One month of one point. A correction makes the heat, volume or revenue negative."""

    heat_kwh: Decimal
    power_kw: Decimal | None = None
    volume_m3: Decimal | None = None
    flow_m3h: Decimal | None = None
    revenue_eur: Decimal | None = None


MEASURES = Reading._fields
NEVER_NEGATIVE = ("power_kw", "flow_m3h")


def written(figure: Decimal | None) -> str:
    """Equal figures give equal texts."""
    if figure is None:
        return ""
    digits = format(figure, "f")
    return (digits.rstrip("0").rstrip(".") if "." in digits else digits) if figure else "0"


def joined(slots: Sequence[str]) -> str:
    """A measure that no month has is empty."""
    return SEPARATOR.join(slots) if any(slots) else ""


def slots_of(column: str) -> list[str]:
    return column.split(SEPARATOR) if column else [""] * 12


def readings_in(columns: Sequence[str]) -> list[Reading | None]:
    """January to December, from the columns in the order of `MEASURES`."""
    measures = [[Decimal(slot) if slot else None for slot in slots_of(column)] for column in columns]
    return [None if month[0] is None else Reading._make(month) for month in zip(*measures, strict=True)]
