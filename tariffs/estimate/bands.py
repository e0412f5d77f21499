"""How far a missing value may lie from the nearest known one. The widths: see docs/reference/estimate.md."""

from decimal import Decimal
from functools import cache
from typing import Literal, NamedTuple

from tariffs.method.arithmetic import ONE, ZERO, round_half_up
from tariffs.method.series import SERIES

QUOTATION_STEP = Decimal("1.30")  # times or divided by, a month away; it grows as a random walk does
CHARGES, FAR_CHARGES = Decimal("0.15"), Decimal("0.25")  # within a year of a known value, and beyond
EXCISE = Decimal("0.05")
THIN_HISTORY = Decimal("0.30")

_QUOTED, _THIN = ("CMEM", "GASOLIO"), ("PELLET",)

Basis = Literal["tested", "thin", "unchanged", "other_zones"]


class Band(NamedTuple):
    """Shares of the known value."""

    below: Decimal
    above: Decimal
    basis: Basis = "tested"


@cache
def band_of(series: str, months_away: int) -> Band:
    if series in _THIN:
        return Band(THIN_HISTORY, THIN_HISTORY, "thin")
    if series in _QUOTED:
        factor = QUOTATION_STEP ** Decimal(months_away).sqrt()
        return Band(round_half_up(ONE - ONE / factor, 2), round_half_up(factor - ONE, 2))
    if SERIES[series].part == "vat":
        return Band(ZERO, ZERO, "unchanged")
    share = EXCISE if series == "ACCISA" else CHARGES if months_away <= 12 else FAR_CHARGES
    return Band(share, share)
