"""Consumption read back point by point, without holding a year in memory."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from registers.invoices.mapping.models import PointRule
from registers.ledger.models import AsOf
from registers.months import months_of
from registers.points.figures import MEASURES, Reading, readings_in
from registers.points.models import Consumption
from registers.points.placing import Place, Placer


class PointYear(NamedTuple):
    """The sequences run from January to December."""

    id: int  # of the revision: it names the point in an address, where its code must not stand
    code: str
    pseudonym: str
    year: int
    readings: list[Reading | None]
    places: tuple[Place | None, ...]  # `None`: the point waits for a rule
    year_before: list[Reading | None]  # empty unless asked for and recorded

    def months(self) -> Iterator[tuple[date, Reading, Place | None]]:
        """Those that have a reading."""
        by_month = zip(months_of(self.year), self.readings, self.places, strict=True)
        return ((month, reading, place) for month, reading, place in by_month if reading)


def point_years(
    operator: str,
    year: int,
    as_of: AsOf = None,
    *,
    with_year_before: bool = False,
    codes: Collection[str] | None = None,
) -> Iterator[PointYear]:
    """Every point that has consumption in the year, by code; or just a few."""
    rows = Consumption.objects.current(operator, as_of).filter(year__range=(year - with_year_before, year))
    if codes is not None:
        rows = rows.filter(code__in=codes)
    placer = Placer.of(operator, as_of, codes)
    stream = rows.order_by("code", "year").values_list("code", "year", "id", "private_digest", *MEASURES).iterator()
    for own_code, years in groupby(stream, itemgetter(0)):
        *earlier, last = years
        if last[1] == year:
            before = readings_in(earlier[0][4:]) if earlier else []
            yield PointYear(
                last[2], own_code, last[3], year, readings_in(last[4:]), placer.places(own_code, year), before
            )


def covering_rules(operator: str, as_of: AsOf = None) -> Iterator[tuple[str, list[list[str]]]]:
    """Each point's pseudonym with those of the rules that cover its code, so that it can be placed without the code.

    Withdrawn points and rules are listed too, so that it also serves every earlier state of the register.
    """
    points = Consumption.objects.of(operator, as_of).order_by("private_digest")
    if points.exists():
        rules, digests = PointRule.objects.of(operator, as_of), defaultdict(list)
        placer = Placer(rules.values_list(*Placer.COLUMNS).iterator())
        for code, digest in rules.order_by("private_digest").values_list("code", "private_digest").distinct():
            digests[code].append(digest)
        for pseudonym, code in points.values_list("private_digest", "code").distinct().iterator():
            yield pseudonym, [digests[pattern] for pattern in placer.patterns(code)]
