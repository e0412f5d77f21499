"""A year's binding cap, and what it would be with some of its inputs changed."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.method.arithmetic import ZERO
from tariffs.method.inputs import Driver, Inputs, Volume
from tariffs.method.market import Market, Schedule
from tariffs.method.months import MonthTotals, compute_months
from tariffs.method.year import summarise

Reached = Callable[[Volume | Driver], bool]


class Lookup(NamedTuple):
    """What the method asks of a market."""

    series: str
    month: date
    zone: str
    user_class: str


class AnsweringMarket(Market):
    """Gives the schedules in `answers`, and otherwise those of another market, which it then notes there."""

    def __init__(self, market: Market, answers: dict[Lookup, Schedule]) -> None:
        vars(self).update(vars(market))
        self.market, self.answers = market, answers

    def find(self, series: str, month: date, zone: str = "", user_class: str = "") -> Schedule | None:
        lookup = Lookup(series, month, zone, user_class)
        if lookup not in self.answers and (found := self.market.find(*lookup)):
            self.answers[lookup] = found
        return self.answers.get(lookup)


class Repricing:
    """Only what the binding cap needs is worked out: the contract lines under the safeguard, and else the cells."""

    def __init__(self, inputs: Inputs, year: int, volumes: Iterable[Volume], drivers: Iterable[Driver]) -> None:
        self.inputs, self.year, self.safeguard = inputs, year, year in inputs.safeguard_years
        self.volumes, self.drivers = ([], list(drivers)) if self.safeguard else (list(volumes), [])
        self.read: dict[Lookup, Schedule] = {}  # every market value behind the cap
        self.months = self._worked(replace(inputs, market=AnsweringMarket(inputs.market, self.read)), None)
        self.cap_eur = self._cap(inputs, self.months)
        self.networks = {network for place in self.months if (network := inputs.network(*place))}  # each version

    def effect_eur(self, other: Inputs, reached: Reached | None = None) -> Decimal | None:
        """The cap less what it would be with `other`; `None` if the two do not price the same cells.

        `reached` picks the networks and months that can differ, whole, and spares working out the rest.
        """
        try:
            months = self._worked(other, reached)
        except LookupError:  # the constants that are left no longer make a whole formula
            return None
        if any(_priced(totals) != _priced(self.months[place]) for place, totals in months.items()):
            return None
        cap = self._cap(other, self.months | months)
        return None if cap is None or self.cap_eur is None else self.cap_eur - cap

    def _worked(self, inputs: Inputs, reached: Reached | None) -> dict[tuple[str, date], MonthTotals]:
        months = compute_months(inputs, filter(reached, self.volumes), filter(reached, self.drivers))
        return {(month.totals.network, month.totals.month): month.totals for month in months}

    def _cap(self, inputs: Inputs, months: dict[tuple[str, date], MonthTotals]) -> Decimal | None:
        if self.safeguard:
            return summarise(inputs, self.year, months.values()).safeguard_cap_eur
        return sum((totals.cap_eur for totals in months.values()), ZERO)


def _priced(totals: MonthTotals) -> tuple[object, ...]:
    return totals.priced_revenue_eur, bool(totals.gaps), bool(totals.contract_gaps)
