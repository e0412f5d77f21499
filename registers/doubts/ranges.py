"""What is plausible. These are our own heuristics and no legal limits: each is wide enough for any real figure that
we know of, and narrow enough to catch a slip of unit or of decimal mark."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar, cast

T = TypeVar("T")

# One winter month is a few times another; a slip of unit is a hundred or a thousand.
TIMES_OFF = 100
HEATING_MONTHS = (1, 2, 3, 4, 10, 11, 12)
MOST_FIXED_CHARGES_EUR = 1_000_000  # of one cell, in a month with next to no heat


class Range(NamedTuple):
    """`value in range` looks at the size alone, since adjustments are negative."""

    least: Decimal
    most: Decimal
    unit: str = ""
    zero: bool = True  # whether nothing at all is plausible too

    def __contains__(self, value: object) -> bool:
        size = abs(cast(Decimal, value))
        return self.least <= size <= self.most if size else self.zero


def between(least: str, most: str, unit: str = "", *, zero: bool = True) -> Range:
    return Range(Decimal(least), Decimal(most), unit, zero)


HEAT_PRICE = between("2", "5000", "€/MWh")  # revenue over heat, or a contract's charge on heat
AVOIDED_COST = between("15", "600", "€/MWh", zero=False)
RAW_GAS = between("1.5", "100", "€/GJ", zero=False)
GAS = between("4", "100", "€/GJ", zero=False)  # with network charges and taxes
OTHER_GAS_COMPONENTS = between("2", "40", "€/GJ")
PELLET = between("80", "2000", "€/t", zero=False)
OIL = between("300", "4000", "€/1000 l", zero=False)
VAT = between("1", "40", "%")
PCS = between("0.02", "0.06", "GJ/Smc", zero=False)
GAMMA = between("0.001", "1")
EMISSIONS = between("1", "1500", "kg/MWh")
POWER = between("0.05", "5000", "MW")

# What one of each unit is worth in the first of its group. Rounded: no result is worked out with these.
_ALIKE = (
    {"€/GJ": "1", "€/Smc": "26", "c€/Smc": "0.26", "€/MWh": "0.278", "€/kWh": "278"},
    {"€/t": "1", "€/kg": "1000"},
    {"€/1000 l": "1", "€/l": "1000"},
    {"€/anno": "1", "€/mese": "12"},
    {"kg/MWh": "1", "t/MWh": "1000"},
    {"MW": "1", "kW": "0.001"},
)


def _worth(unit: str) -> dict[str, Decimal]:
    group = next((group for group in _ALIKE if unit in group), {unit: "1"})
    return {name: Decimal(factor) for name, factor in group.items()}


def in_unit(plausible: Range, unit: str) -> Range | None:
    """The same range in another unit, to two digits. `None` if the two cannot be compared."""
    worth = _worth(plausible.unit)
    if unit == plausible.unit or unit not in worth:
        return plausible if unit in worth else None
    least, most = (Decimal(f"{end * worth[plausible.unit] / worth[unit]:.2g}") for end in plausible[:2])
    return Range(least, most, unit, plausible.zero)


def likely_units(value: Decimal, plausible: Range) -> list[str]:
    """The other units in which the figure would be ordinary."""
    others = (in_unit(plausible, unit) for unit in _worth(plausible.unit) if unit != plausible.unit)
    return [other.unit for other in others if other and value and value in other]


def in_heating_season(month: date | None) -> bool:
    return month is None or month.month in HEATING_MONTHS


def fits_heat(heat_mwh: Decimal, revenue_eur: Decimal, month: date | None = None) -> bool:
    """Whether the euros fit the heat. Outside the heating season fixed charges make a high price ordinary.

    Where either is zero, or their signs differ, there is no price to judge.
    """
    if heat_mwh * revenue_eur <= 0:
        return True
    price = revenue_eur / heat_mwh
    fixed_charges = not in_heating_season(month) and abs(revenue_eur) <= MOST_FIXED_CHARGES_EUR
    return price >= HEAT_PRICE.least and (price <= HEAT_PRICE.most or fixed_charges)


def is_far(value: Decimal, usual: Decimal) -> bool:
    return bool(value and usual) and (abs(value) >= TIMES_OFF * abs(usual) or abs(usual) >= TIMES_OFF * abs(value))


def is_a_thousandth(value: Decimal, whole: Decimal) -> bool:
    """As MWh are of the same energy in kWh, give or take a little."""
    return abs(value * 1000 - whole) <= abs(whole) / 20


def usual_of(oldest_first: Iterable[Decimal]) -> Decimal:
    """The median size, or zero. Of two middle values the one recorded first, so that the newcomer is doubted."""
    sizes = sorted((abs(value), age) for age, value in enumerate(oldest_first) if value)
    middle = sizes[(len(sizes) - 1) // 2 : len(sizes) // 2 + 1]
    return min(middle, key=lambda item: item[1])[0] if middle else Decimal(0)


def only_plausible(readings: Sequence[T], is_plausible: Callable[[T], bool]) -> T | None:
    """Of the ways to read `1.234`, or a column of such, the one that makes sense. `None` if none or several do."""
    kept = [reading for reading in readings if is_plausible(reading)]
    return kept[0] if len(kept) == 1 else None
