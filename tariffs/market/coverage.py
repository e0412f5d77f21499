"""Which months of a year have the market values that some territories need."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet

from registers.masterdata.models import Network, Territory
from registers.months import months_of
from tariffs.market.models import MarketConfirmation, MarketValue
from tariffs.method.boilers import FUELS, OIL, PELLET
from tariffs.method.market import Market, Schedule
from tariffs.method.own_formula import plan_of
from tariffs.method.rules import Rules
from tariffs.method.series import METER_CLASSES, SERIES, TYPICAL_METER, Series


class Covered(NamedTuple):
    """A series in a month, over the zones asked for."""

    month: date
    found: dict[str, Schedule]
    holes: list[str]

    @property
    def to_verify(self) -> bool:
        return any(schedule.to_verify for schedule in self.found.values())

    @property
    def uncertainty(self) -> str:
        """Empty unless a value is derived."""
        return max((schedule.uncertainty for schedule in self.found.values()), default="")

    @property
    def zone(self) -> str:
        """The one to look at first."""
        return next(iter(self.holes or self.found))


class SeriesCoverage(NamedTuple):
    code: str
    series: Series
    user_class: str
    needed: bool  # by the year's rules under the default readings
    months: list[Covered]


def territories_of(operators: Iterable[str]) -> set[str]:
    return {name for vat in operators for name in Network.objects.current(vat).values_list("territory", flat=True)}


def zones_of(series: Series, territories: Iterable[Territory]) -> list[str]:
    zones = {getattr(territory, series.zoning) for territory in territories} if series.zoning else {""}
    return sorted(zone for zone in zones if series.only_in in ("", zone))


def usable(schedule: Schedule | None, rules: Rules | None) -> Schedule | None:
    """Brackets that stop short of the typical user's consumption leave the same hole as no value."""
    return schedule if schedule and (rules is None or schedule.reaches(rules["consumo"])) else None


def coverage(market: Market, year: int, rules: Rules | None, territories: Sequence[Territory]) -> list[SeriesCoverage]:
    unused = [fuel for fuel in (PELLET, OIL) if rules and fuel is not FUELS[rules.fuel_without_gas]]
    optional = {"GS", *(code for fuel in unused for code in (fuel.series, fuel.vat_series))}
    for formula in rules.formulas.values() if rules else ():
        optional -= set(plan_of(formula.rows).outside)
    rows = []
    for code, series in SERIES.items():
        if not (zones := zones_of(series, territories)):
            continue
        for user_class in (TYPICAL_METER,) if series.classes == METER_CLASSES else series.classes or ("",):
            months = []
            for month in months_of(year):
                held = {zone: usable(market.find(code, month, zone, user_class), rules) for zone in zones}
                found = {zone: schedule for zone, schedule in held.items() if schedule}
                months.append(Covered(month, found, [zone for zone in zones if zone not in found]))
            rows.append(SeriesCoverage(code, series, user_class, code not in optional, months))
    return rows


def second_hand_values(year: int, *, confirmed: bool) -> QuerySet[MarketValue]:
    touching = MarketValue.objects.current(None).filter(first_month__year__lte=year, last_month__year__gte=year)
    rows = touching.filter(second_hand=True).order_by(*MarketValue.KEY)
    confirmations = MarketConfirmation.objects.current(None).values("value_id")
    return rows.filter(pk__in=confirmations) if confirmed else rows.exclude(pk__in=confirmations)
