"""Precision and the one way of rounding."""

from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from functools import cache

# Enter it with `localcontext` around any calculation.
EXACT = Context(prec=80)
ZERO, ONE, PERCENT = Decimal(0), Decimal(1), Decimal(100)
CE_PLACES, CENT_PLACES, GAMMA_PLACES = 6, 2, 6

_SETTLED = Decimal("1e-36")
_CENT = Decimal("0.01")


@cache
def _unit(places: int) -> Decimal:
    return ONE.scaleb(-places)


def round_half_up(value: Decimal, places: int) -> Decimal:
    """A true tie reached through a repeating decimal (1/3 × 1.5) falls just short of it, so settle that noise first."""
    settled = value.quantize(_SETTLED, ROUND_HALF_EVEN, EXACT)
    return settled.quantize(_unit(places), ROUND_HALF_UP, EXACT) or ZERO.scaleb(-places)


def to_cents(exact: Decimal) -> Decimal:
    """For a product of finite decimals, which has no noise to settle."""
    return exact.quantize(_CENT, ROUND_HALF_UP, EXACT) or ZERO.scaleb(-CENT_PLACES)
