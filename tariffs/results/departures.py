"""A year in the register, compared with what this release ships."""

from functools import cache

from tariffs import shipped
from tariffs.method.departures import Reference
from tariffs.method.market import Market
from tariffs.method.repricing import Repricing
from tariffs.results.years import ComputedYear


@cache
def shipped_reference() -> Reference:
    return Reference(shipped.rule_sets(), Market(shipped.schedules()), shipped.territories())


def repricing_of(year: ComputedYear, earlier: Repricing | None = None) -> Repricing:
    volumes = (cell.volume for month in year.months for cell in month.cells)
    drivers = (line.driver for month in year.months for line in month.lines)
    return Repricing(year.inputs, year.summary.year, volumes, drivers, earlier)
