"""Figures as files for programs write them: decimal strings, with a point."""

from decimal import Decimal

from tariffs.method.arithmetic import CENT_PLACES, round_half_up

HEAT_PLACES = 3
SHOWN_PLACES = 18  # of an intermediate value that does not end; the calculation itself keeps them all


def money(amount: Decimal | None) -> str | None:
    return None if amount is None else f"{round_half_up(amount, CENT_PLACES):f}"


def figure(value: Decimal | None, least_places: int = 0) -> str | None:
    """Without trailing zeros beyond `least_places`, so that the text does not depend on how a value was typed."""
    if value is None:
        return None
    whole, _point, decimals = f"{round_half_up(value, SHOWN_PLACES):f}".partition(".")
    decimals = decimals.rstrip("0").ljust(least_places, "0")
    return f"{whole}.{decimals}" if decimals else whole
