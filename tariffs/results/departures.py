"""A year in the register, compared with what this release ships."""

from functools import cache

from registers.months import months_of
from tariffs import shipped
from tariffs.method.departures import Reference
from tariffs.method.market import Market
from tariffs.method.repricing import Repricing
from tariffs.results.loading import load_figures
from tariffs.results.years import Year


@cache
def shipped_reference() -> Reference:
    return Reference(shipped.rule_sets(), Market(shipped.schedules()), shipped.territories())


def repricing_of(year: Year) -> Repricing:
    number = year.summary.year
    return Repricing(year.inputs, number, *load_figures(year.position, months_of(number)))
