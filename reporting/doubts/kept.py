"""A year's open doubts, for pages."""

from registers.doubts.checks import open_doubts_at, years_read
from registers.doubts.doubt import Doubt
from tariffs.results.kept import KeptWhenSettled, Present

_OPEN: KeptWhenSettled[list[Doubt]] = KeptWhenSettled(256)


def kept_doubts(present: Present, year: int) -> list[Doubt]:
    return _OPEN.get(present, year, lambda: open_doubts_at(present.position, year), years=years_read(year))
