"""What the unit of a charge says: euro or cents, what it counts, and over what time."""

import re
from calendar import monthrange
from datetime import date

from tariffs.method.inputs import Term

MONTHS_IN_YEAR, CENTS_IN_EURO = 12, 100
UNITS_PER_MWH = {"€/kWh": 1000, "c€/kWh": 1000, "€/MWh": 1}  # of the driver of a charge on heat
DAYS_INCLUDED, DAYS_TO_MULTIPLY = "included", "multiply"

_DAILY = re.compile(r"[/·*(](giorn[oi]|gg?|die|d|day)\b\.?\)?", re.IGNORECASE)


def is_yearly(unit: str) -> bool:
    return unit.endswith("/anno")


def is_daily(unit: str) -> bool:
    return bool(_DAILY.search(unit))


def in_cents(unit: str) -> bool:
    return unit.startswith("c€")


def divisor(unit: str) -> int:
    """From price × quantity to a month's euro: a yearly charge counts a twelfth."""
    return (MONTHS_IN_YEAR if is_yearly(unit) else 1) * (CENTS_IN_EURO if in_cents(unit) else 1)


def driver_unit(unit: str) -> str:
    """What the driver of a charge counts: kW for €/kW/anno, and a bare number for €/anno."""
    counted = unit.removesuffix("/anno").removesuffix("/mese").removesuffix("/giorno")
    return counted.removeprefix("c€").removeprefix("€").removeprefix("/")


def days_in(month: date) -> int:
    return monthrange(month.year, month.month)[1]


def days_charged(term: Term, month: date) -> int:
    """What price × quantity is still to be multiplied by. A term that does not say counts its quantity as it is."""
    return days_in(month) if term.days == DAYS_TO_MULTIPLY else 1
