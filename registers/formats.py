"""Figures and dates as the current language writes them."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, partial

from django.utils import timezone
from django.utils.dates import MONTHS, MONTHS_3
from django.utils.translation import get_language

from registers.months import runs

NOTHING = "–"
MOST_PLACES = 8

_ITALIAN = str.maketrans(",.", ".,")
_WIDE = Context(prec=80, rounding=ROUND_HALF_UP)


def decimal_comma() -> bool:
    return not (get_language() or "").startswith("en")


def number(value: Decimal | int | None, places: int | None = None, *, grouped: bool = True) -> str:
    """With exactly `places` decimals, or else with those that the value needs, up to `MOST_PLACES`."""
    return _number(decimal_comma(), value, places, grouped=grouped)


def number_writer() -> Callable[..., str]:
    """`number` for a long table: finding the language takes longer than writing a figure."""
    return partial(_number, decimal_comma())


def _number(comma: bool, value: Decimal | int | None, places: int | None = None, *, grouped: bool = True) -> str:
    if value is None:
        return NOTHING
    rounded = _WIDE.quantize(Decimal(value), _unit(MOST_PLACES if places is None else places))
    text = format(rounded or abs(rounded), ",f" if grouped else "f")
    if places is None:
        text = text.rstrip("0").rstrip(".")
    return text.translate(_ITALIAN) if comma else text


@cache
def _unit(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def exact(value: Decimal) -> str:
    """With the decimals that it was given."""
    return number(value, max(-int(value.as_tuple().exponent), 0))


def signed_euro(amount: Decimal) -> str:
    return f"{'+' if amount > 0 else ''}{euro(amount)}"


def typed(value: Decimal | None) -> str:
    """For an input box: every digit, and no thousands separator."""
    text = "" if value is None else f"{value:f}"
    return text.translate(_ITALIAN) if decimal_comma() else text


def euro(amount: Decimal | None) -> str:
    return NOTHING if amount is None else f"{number(amount, 2)}\u00a0€"


def month_alone(month_number: int) -> str:
    return _cased(MONTHS[month_number])


def month_name(month: date | None) -> str:
    return NOTHING if month is None else f"{month_alone(month.month)} {month.year}"


def spoken_months(months: Iterable[date]) -> str:
    """As in «gennaio–marzo 2026, ottobre 2026»."""

    def run(first: date, last: date) -> str:
        start = month_name(first).removesuffix(f" {last.year}")
        return month_name(last) if first == last else f"{start}–{month_name(last)}"

    return ", ".join(run(first, last) for first, last in runs(months))


def month_short(month: date) -> str:
    return _cased(str(MONTHS_3[month.month]).capitalize())


def _cased(name: object) -> str:
    return str(name).lower() if decimal_comma() else str(name)


def day(value: date | None) -> str:
    return NOTHING if value is None else f"{value:%d/%m/%Y}"


def moment(time: datetime | None) -> str:
    return NOTHING if time is None else f"{timezone.localtime(time):%d/%m/%Y %H:%M:%S}"


def formula(text: str) -> str:
    """With the language's decimal sign."""
    return re.sub(r"(?<=\d)[.,](?=\d)", "," if decimal_comma() else ".", text)
