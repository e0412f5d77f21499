"""Reads the register for a forecast or a comparison."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.ledger.kept import MOST_ITEMS, Kept
from registers.ledger.position import Position
from registers.months import months_of
from registers.refusals import Refused
from registers.volumes.models import Volume
from reporting.excess.balance import deductions_from
from reporting.forecast.estimates import Scenario
from reporting.forecast.movement import Movement, explain, pair_up
from reporting.forecast.projection import Forecast, project
from tariffs.estimate.years import with_whole_market
from tariffs.method import inputs
from tariffs.method.months import Cell, compute_months
from tariffs.results.kept import figures_of_years, inputs_key
from tariffs.results.years import StoredYear, inputs_for, stored_year


class Period(NamedTuple):
    """A month, or with no `month` a year."""

    year: int
    month: int | None = None

    @classmethod
    def parse(cls, text: str) -> "Period":
        """From `2025` or `2025-03`, already checked against `PERIOD`."""
        return cls(*map(int, text.split("-")))

    def __str__(self) -> str:
        return f"{self.year}-{self.month:02}" if self.month else str(self.year)

    @property
    def months(self) -> list[date]:
        return [date(self.year, self.month, 1)] if self.month else months_of(self.year)


PERIOD = r"^(199|20[0-9])[0-9](-(0[1-9]|1[0-2]))?$"


class Comparison(NamedTuple):
    movement: Movement
    before: list[date]  # the months compared
    after: list[date]


_FORECASTS: Kept[Forecast] = Kept(16)
_WORKINGS: Kept[Forecast] = Kept(4)  # with their open months, and so with two years of figures


def forecast_year(operator: str, year: int, scenario: Scenario) -> Forecast:
    return forecast_of(stored_year(operator, year), scenario)


def forecast_of(year: StoredYear, scenario: Scenario) -> Forecast:
    """Worked out once for a position and a scenario, and only for the months that the stored results leave open."""
    return _FORECASTS.get((year.position.heads, year.summary.year, repr(scenario)), lambda: _forecast(year, scenario))


def _forecast(stored: StoredYear, scenario: Scenario) -> Forecast:
    position, year = stored.position, stored.summary.year
    figures = figures_of_years(position, year - 1, year)
    totals = [] if stored.updating else [month for own in stored.summary.networks for month in own.months.values()]
    asked = (inputs_key(position), year, repr(scenario))
    forecast = project(
        with_whole_market(stored.inputs, position), year, *figures, scenario, totals, _WORKINGS.find(asked)
    )
    if len(figures[0]) + len(figures[1]) <= 2 * MOST_ITEMS:
        _WORKINGS.put(asked, forecast)
    return replace(forecast, deductions_eur=deductions_from(position, year), open_months=None)


def priced_cells(position: Position, year: int, months: list[date]) -> list[Cell]:
    """With their avoided cost; contracts are left unpriced."""
    known, volumes = inputs_for(position, year), position.rows(Volume, inputs.Volume, month__in=months)
    return [cell for month in compute_months(known, volumes) for cell in month.cells]


def compare_periods(operator: str, before: Period, after: Period) -> Comparison:
    """Two years are compared over the months of the year that both have, so that a year under way is like for like."""
    years = before.month is None
    if years != (after.month is None):
        raise Refused(_("Confronta due mesi oppure due anni, non un mese con un anno."))
    position = Position.at(operator)
    sides = [priced_cells(position, period.year, period.months) for period in (before, after)]
    if years:
        common = set.intersection(*({cell.volume.month.month for cell in side} for side in sides))
        sides = [[cell for cell in side if cell.volume.month.month in common] for side in sides]
    if not all(sides):
        message = _("Tra %(before)s e %(after)s non ci sono mesi da confrontare: inserisci prima calore e ricavi.")
        raise Refused(message % {"before": before, "after": after})
    months = (sorted({cell.volume.month for cell in side}) for side in sides)
    return Comparison(explain(pair_up(*sides, same_month=years)), *months)
