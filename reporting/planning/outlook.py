"""A year's heat, revenue at unchanged prices and contract quantities, before any gas price is chosen."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from registers.months import add_months
from reporting.forecast.estimates import Estimates, Scenario, estimate, estimate_drivers
from tariffs.method.arithmetic import PERCENT
from tariffs.method.inputs import Driver, Inputs, Volume


class Outlook(NamedTuple):
    entered: list[Volume]
    estimates: Estimates
    drivers: list[Driver]  # of both
    bridged: list[date]  # the months of the year before that had to be forecast first
    last_entered: dict[str, date]  # by network


def outlook(inputs: Inputs, year: int, volumes: list[Volume], drivers: list[Driver], scenario: Scenario) -> Outlook:
    """`volumes` and `drivers` cover the year and the two before: prices are set while the year before is under way."""
    earlier = [volume for volume in volumes if volume.month.year < year]
    bridge = estimate(inputs, year - 1, earlier, replace(scenario, heat_percent=PERCENT)).volumes if earlier else []
    known_drivers = [*drivers, *estimate_drivers(inputs, bridge, earlier, drivers)]
    known = [volume for volume in (*volumes, *bridge) if volume.month.year >= year - 1]
    estimates = estimate(inputs, year, known, scenario)
    known_drivers += _as_a_year_before(inputs, estimates.volumes, known, known_drivers)
    known_drivers += list(estimate_drivers(inputs, estimates.volumes, known, known_drivers))
    return Outlook(
        [volume for volume in volumes if volume.month.year == year],
        estimates,
        [driver for driver in known_drivers if driver.month.year == year],
        sorted({volume.month for volume in bridge}),
        {volume.network: volume.month for volume in sorted(volumes, key=lambda volume: volume.month)},
    )


def _as_a_year_before(
    inputs: Inputs, to_come: list[Volume], known: list[Volume], drivers: list[Driver]
) -> list[Driver]:
    """Over a whole year the same month is a better model than the last one: tiers and seasons come round again."""
    by_month: dict[date, list[Driver]] = defaultdict(list)
    for driver in drivers:
        by_month[driver.month].append(driver)
    found: list[Driver] = []
    for month in sorted({volume.month for volume in to_come}) if drivers else ():
        before = add_months(month, -12)
        wanted, models = [v for v in to_come if v.month == month], [v for v in known if v.month == before]
        found += estimate_drivers(inputs, wanted, models, by_month[before] + by_month[month])
    return found
