"""A year's binding cap, and what it would be with some of its inputs changed."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.method.arithmetic import ZERO
from tariffs.method.inputs import Driver, Inputs, Volume
from tariffs.method.market import Market, Schedule
from tariffs.method.months import MonthTotals
from tariffs.method.places import Place, by_place, moved_places, totals_by_place
from tariffs.method.year import safeguard_cap_of

Reached = Callable[[str, date], bool]  # of a network and month
Months = dict[Place, MonthTotals]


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
    """Only what the binding cap needs is worked out: the contract lines under the safeguard, and else the cells.

    `earlier` has the very same inputs. Where only some amounts differ from its own, only those months are priced.
    """

    def __init__(
        self,
        inputs: Inputs,
        year: int,
        volumes: Iterable[Volume],
        drivers: Iterable[Driver],
        earlier: "Repricing | None" = None,
    ) -> None:
        self.inputs, self.year, self.safeguard = inputs, year, year in inputs.safeguard_years
        self.figures = by_place((), drivers) if self.safeguard else by_place(volumes, ())
        moved = moved_places(earlier.figures, self.figures) if earlier else None
        if moved is None:
            earlier = None
        self._moved = moved or []
        self._runs: dict[Hashable, Months] = {}
        self._earlier_runs: dict[Hashable, Months] = earlier._runs if earlier else {}
        self.read: dict[Lookup, Schedule] = dict(earlier.read) if earlier else {}  # every market value behind the cap
        self.months = self._worked(None, replace(inputs, market=AnsweringMarket(inputs.market, self.read)))
        self.cap_eur = self._cap(inputs, self.months)
        self.networks = {network for place in self.months if (network := inputs.network(*place))}  # each version

    def effect_eur(self, name: Hashable, other: Inputs, reached: Reached | None = None) -> Decimal | None:
        """The cap less what it would be with `other`; `None` if the two do not price the same cells.

        `name` tells `other` from every other change to these inputs. `reached` picks the networks and months that can
        differ, and spares working out the rest.
        """
        try:
            months = self._worked(name, other, reached)
        except LookupError:  # the constants that are left no longer make a whole formula
            return None
        if any(_priced(totals) != _priced(self.months[place]) for place, totals in months.items()):
            return None
        if not self.safeguard:
            return sum((self.months[place].cap_eur - totals.cap_eur for place, totals in months.items()), ZERO)
        cap = self._cap(other, self.months | months)
        return None if cap is None or self.cap_eur is None else self.cap_eur - cap

    def _worked(self, name: Hashable, inputs: Inputs, reached: Reached | None = None) -> Months:
        known = self._earlier_runs.get(name)
        places = self.figures if known is None else self._moved
        parts = [self.figures[place] for place in places if reached is None or reached(*place)]
        self._runs[name] = months = (known or {}) | totals_by_place(inputs, parts)
        return months

    def _cap(self, inputs: Inputs, months: Months) -> Decimal | None:
        if self.safeguard:
            return safeguard_cap_of(inputs, self.year, months.values())
        return sum((totals.cap_eur for totals in months.values()), ZERO)


def _priced(totals: MonthTotals) -> tuple[object, ...]:
    return totals.priced_revenue_eur, bool(totals.gaps), bool(totals.contract_gaps)
