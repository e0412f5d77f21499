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


def repricing_of(year: ComputedYear) -> Repricing:
    volumes, drivers = (cell.volume for cell in year.cells), (line.driver for line in year.lines)
    return Repricing(year.inputs, year.summary.year, volumes, drivers)
