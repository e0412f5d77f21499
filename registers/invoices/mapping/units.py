"""Units of measure, which invoices write as free text."""

import re
from decimal import Decimal
from functools import lru_cache

# The calorie is the International Table's, 4.1868 J.
_KWH = {
    "wh": Decimal("0.001"),
    "kwh": Decimal(1),
    "mwh": Decimal(1000),
    "gwh": Decimal(1_000_000),
    "kcal": Decimal("0.001163"),
    "mcal": Decimal("1.163"),
    "gcal": Decimal(1163),
    "mj": 1 / Decimal("3.6"),
    "gj": 1000 / Decimal("3.6"),
}
_THERMAL = "(?:t|th|term|termici)?"
_ENERGY, _POWER = re.compile(f"({'|'.join(_KWH)}){_THERMAL}"), re.compile(f"(?:[km]?w|kcal/h|mcal/h){_THERMAL}")


@lru_cache(maxsize=1024)
def unit_key(unit: str) -> str:
    return re.sub(r"[\s._()\[\]]", "", unit).lower()[:40]


@lru_cache(maxsize=1024)
def kwh_in(unit: str) -> Decimal | None:
    """For the units of energy that need no rule."""
    match = _ENERGY.fullmatch(unit_key(unit))
    return _KWH[match[1]] if match else None


def is_power(unit: str) -> bool:
    return bool(_POWER.fullmatch(unit_key(unit))) and not kwh_in(unit)
