"""Finds the published value that holds in a month."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.method.arithmetic import ZERO
from tariffs.method.rules import Rules
from tariffs.method.series import SERIES, in_working_unit
from tariffs.method.trace import Gap, Incomplete, Step, uncertainty_in


class Bracket(NamedTuple):
    above_smc: Decimal
    up_to_smc: Decimal | None
    value: Decimal

    def share_of(self, consumption_smc: Decimal) -> Decimal:
        top = consumption_smc if self.up_to_smc is None else min(consumption_smc, self.up_to_smc)
        return max(top - self.above_smc, ZERO)


class Schedule(NamedTuple):
    """A series' value for a period. A flat value is one bracket with no end."""

    series: str
    zone: str
    user_class: str
    first_month: date
    last_month: date
    unit: str
    brackets: tuple[Bracket, ...]
    source: str = ""
    id: int = 0
    to_verify: bool = False

    @property
    def uncertainty(self) -> str:
        """With its unit; empty unless the value is derived."""
        return uncertainty_in(self.source)

    def flat(self, rules: Rules) -> Decimal:
        return in_working_unit(self.series, self.brackets[0].value, self.unit, rules)

    def charge_eur(self, consumption_smc: Decimal, rules: Rules) -> Decimal:
        """Brackets are progressive."""
        published = sum((bracket.value * bracket.share_of(consumption_smc) for bracket in self.brackets), ZERO)
        return in_working_unit(self.series, published, self.unit, rules)

    def rate(self, rules: Rules) -> Decimal:
        """As a formula reads it: in the base unit and, over brackets, the typical user's average."""
        smc = rules["consumo"]
        return self.charge_eur(smc, rules) / smc if SERIES[self.series].by_bracket else self.flat(rules)

    def reaches(self, consumption_smc: Decimal) -> bool:
        top = self.brackets[-1].up_to_smc
        return top is None or consumption_smc <= top

    def step(self, value: Decimal, unit: str, article: str, formula: str = "") -> Step:
        """`value` as worked out from this schedule; the formula shows the published figure if it differs."""
        if not formula and unit != self.unit:
            formula = f"{self.brackets[0].value:f} {self.unit}"
        label, fact = SERIES[self.series].label, ("tariffs.marketvalue", self.id)
        return Step(self.series, label, value, unit, article, "market", formula, self.source, fact, self.to_verify)


class Market:
    """For a month, the most recently recorded schedule that covers it wins, whole."""

    def __init__(self, oldest_first: Iterable[Schedule]) -> None:
        self._schedules: dict[tuple[str, str], list[Schedule]] = defaultdict(list)
        self._by_year: dict[tuple[str, str, int], list[Schedule]] = {}  # newest first; filled as they are asked for
        for schedule in oldest_first:
            self.add(schedule)

    def __iter__(self) -> Iterator[Schedule]:
        """In an order that makes the same market again."""
        return (schedule for schedules in self._schedules.values() for schedule in schedules)

    def add(self, schedule: Schedule) -> None:
        self._schedules[schedule.series, schedule.user_class].append(schedule)
        self._by_year.clear()

    def find(self, series: str, month: date, zone: str = "", user_class: str = "") -> Schedule | None:
        if (of_year := self._by_year.get((series, user_class, month.year))) is None:
            known = reversed(self._schedules.get((series, user_class), ()))
            of_year = [one for one in known if one.first_month.year <= month.year <= one.last_month.year]
            self._by_year[series, user_class, month.year] = of_year
        for schedule in of_year:
            if schedule.first_month <= month <= schedule.last_month and schedule.zone in (zone, ""):
                return schedule
        return None

    def get(self, series: str, month: date, zone: str = "", user_class: str = "") -> Schedule:
        found = self.find(series, month, zone, user_class)
        if found is None:
            raise Incomplete(market_gap(series, month, zone, user_class))
        return found


def market_gap(series: str, month: date, zone: str, user_class: str) -> Gap:
    named = ("" if SERIES[series].national else zone, user_class)
    return Gap("market", series, ", ".join(filter(None, named)), month)
