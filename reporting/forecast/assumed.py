"""Stands in for values that are not published yet, and keeps a list of each one used."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal, localcontext
from typing import Literal, NamedTuple

from registers.months import add_months, months_between, months_of
from tariffs.method.arithmetic import EXACT, ONE, ZERO
from tariffs.method.contracts import contracts_of
from tariffs.method.inputs import DeclaredPrice, IndexValue, Inputs
from tariffs.method.market import Bracket, Market, Schedule


class GasPrice(NamedTuple):
    value: Decimal
    unit: str


class Carried(NamedTuple):
    """A value of `since` that serves for later months."""

    kind: Literal["market", "index", "gas_index", "declared"]
    subject: str
    since: date


@dataclass
class Assumed:
    carried: dict[Carried, set[date]] = field(default_factory=lambda: defaultdict(set))
    gas_months: list[date] = field(default_factory=list)  # those with no published CMEM after them
    last_gas: Schedule | None = None


class _ContinuedMarket(Market):
    """After a series' last published month its last value goes on. A hole before that month stays a hole."""

    def __init__(self, published: Market, year: int, assumed: Assumed, *, carry: bool) -> None:
        super().__init__(())
        self.published, self.year, self.assumed, self.carry = published, year, assumed, carry

    def last_published(self, series: str, zone: str = "", user_class: str = "") -> tuple[date, Schedule] | None:
        for month in reversed([*months_of(self.year - 1), *months_of(self.year)]):
            if found := self.published.find(series, month, zone, user_class):
                return month, found
        return None

    def find(self, series: str, month: date, zone: str = "", user_class: str = "") -> Schedule | None:
        place = (series, month, zone, user_class)
        found = self.published.find(*place) or super().find(*place)
        if found or not self.carry:
            return found
        since, last = self.last_published(series, zone, user_class) or (date.max, None)
        if since > month:
            return None
        self.assumed.carried[Carried("market", series, since)].add(month)
        return last


def continue_inputs(
    inputs: Inputs, year: int, last_entered: dict[str, date], gas: GasPrice | None, *, carry: bool
) -> tuple[Inputs, Assumed]:
    """`Assumed` fills as the method reads the new inputs. A published value always wins."""
    assumed = Assumed()
    market = _ContinuedMarket(inputs.market, year, assumed, carry=carry)
    since, assumed.last_gas = market.last_published("CMEM") or (date.min, None)
    assumed.gas_months = [month for month in months_of(year) if month > since]
    if gas and assumed.gas_months:
        period = (assumed.gas_months[0], assumed.gas_months[-1])
        market.add(Schedule("CMEM", "", "", *period, gas.unit, (Bracket(ZERO, None, gas.value),)))
    continued = replace(inputs, market=market)
    if not carry:
        return continued, assumed
    return carry_own_values(continued, year, last_entered, assumed), assumed


def carry_own_values(inputs: Inputs, year: int, last_entered: dict[str, date], assumed: Assumed) -> Inputs:
    """The operator's indices and declared prices, to the end of the year."""
    indices = _indices(inputs, year, assumed) | inputs.indices
    declared = _declared_prices(inputs, year, last_entered, assumed) | inputs.declared_prices
    return replace(inputs, indices=indices, declared_prices=declared)


def _rest_of_year(after: date, year: int) -> list[date]:
    return list(months_between(add_months(after, 1), date(year, 12, 1)))


def _indices(inputs: Inputs, year: int, assumed: Assumed) -> dict[tuple[str, date], IndexValue]:
    """A quotation of raw gas moves in proportion to CMEM; any other index stays."""
    read = {name for contract in contracts_of(inputs.terms).values() for name in contract.outside_names()}
    last = {name: inputs.indices[name, month] for name, month in sorted(inputs.indices) if name in read}
    rules, found = inputs.rules(year), {}
    with localcontext(EXACT):
        for name, index in last.items():
            for month in _rest_of_year(index.month, year):
                ends = [inputs.market.find("CMEM", end) for end in (index.month, month) if index.raw_gas]
                prices = [end.flat(rules) for end in ends if end]
                follows = len(prices) == 2 and prices[0] > 0
                ratio = prices[1] / prices[0] if follows else ONE
                found[name, month] = index._replace(month=month, value=index.value * ratio)
                assumed.carried[Carried("gas_index" if follows else "index", name, index.month)].add(month)
    return found


def _declared_prices(
    inputs: Inputs, year: int, last_entered: dict[str, date], assumed: Assumed
) -> dict[tuple[str, date, str, str], DeclaredPrice]:
    """Only of networks that still declared a price in their last month with figures."""
    prices = sorted(inputs.declared_prices.values(), key=lambda price: price.month)
    found = {}
    for price in {(price.network, price.kind, price.excise_class): price for price in prices}.values():
        if price.month >= last_entered.get(price.network, date.min):
            for month in _rest_of_year(price.month, year):
                found[price.network, month, price.kind, price.excise_class] = price._replace(month=month)
                assumed.carried[Carried("declared", price.network, price.month)].add(month)
    return found
