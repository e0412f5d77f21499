"""A year's open doubts, for pages."""

from registers.doubts.checks import open_doubts
from registers.doubts.doubt import Doubt
from tariffs.results.kept import KeptWhenSettled, Present

_OPEN: KeptWhenSettled[list[Doubt]] = KeptWhenSettled(256)


def years_read(year: int) -> tuple[int, int]:
    """A month is compared with those of its year and of the one before."""
    return year - 1, year


def kept_doubts(present: Present, year: int) -> list[Doubt]:
    return _OPEN.get(present, year, lambda: open_doubts(present.operator, year), years=years_read(year))
