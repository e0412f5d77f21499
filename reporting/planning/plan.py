"""The method run on the year's outlook at three gas prices, and the change in price that each allows."""

from dataclasses import dataclass, field, replace
from decimal import ROUND_FLOOR, Decimal, localcontext
from typing import NamedTuple

from reporting.forecast.assumed import Assumed, GasPrice, carry_own_values, continue_inputs
from reporting.forecast.estimates import Scenario
from reporting.planning.outlook import Outlook
from reporting.planning.shares import Group, Share, share_out, weights_by_cell
from tariffs.estimate.bands import band_of
from tariffs.estimate.nearest import SIDES, NearestMarket, Side
from tariffs.estimate.verdict import Verdict, Verdicts
from tariffs.method.arithmetic import CENT_PLACES, EXACT, ONE, PERCENT, ZERO, round_half_up
from tariffs.method.inputs import Inputs
from tariffs.method.months import NetworkMonth, compute_months
from tariffs.method.year import YearSummary, summarise

GAS_UNIT = "€/Smc"
_GAS_PLACES, _HUNDREDTH = 4, Decimal("0.01")


@dataclass(frozen=True)
class Choices:
    """What the user may change. A gas price that is not given follows from the middle one."""

    margin_percent: Decimal = Decimal(2)
    gas: dict[Side, Decimal] = field(default_factory=dict)  # CMEM in `GAS_UNIT`
    typical_mwh: Decimal = Decimal(10)
    safeguard: bool | None = None  # `None`: as chosen for the year or, while it is empty, for the one before
    scenario: Scenario = field(default_factory=lambda: Scenario(last_price=False))


class Change(NamedTuple):
    """Of one group, or with no `group` of all prices alike. Bills are for the typical yearly heat, without VAT."""

    group: Group | None
    heat_mwh: Decimal  # still to come
    revenue_eur: Decimal  # of the year, at unchanged prices
    target_eur: Decimal
    price_eur_mwh: Decimal | None
    percent: Decimal | None  # `None`: no price does it, or nothing is left to sell
    typical_mwh: Decimal

    @property
    def new_price_eur_mwh(self) -> Decimal | None:
        if self.price_eur_mwh is None or self.percent is None:
            return None
        return self.price_eur_mwh * (ONE + self.percent / PERCENT)

    @property
    def bill_eur(self) -> Decimal | None:
        return self._bill(self.price_eur_mwh)

    @property
    def new_bill_eur(self) -> Decimal | None:
        return self._bill(self.new_price_eur_mwh)

    @property
    def bill_change_eur(self) -> Decimal | None:
        return None if self.new_bill_eur is None or self.bill_eur is None else self.new_bill_eur - self.bill_eur

    def _bill(self, price: Decimal | None) -> Decimal | None:
        return None if price is None else round_half_up(price * self.typical_mwh, CENT_PLACES)


class Case(NamedTuple):
    side: Side
    gas: Decimal | None  # `None` where every month's CMEM is published, or none is known
    verdict: Verdict  # at unchanged prices
    changes: list[Change]  # each group's, then the one for all


@dataclass(frozen=True)
class Plan:
    choices: Choices
    outlook: Outlook
    summary: YearSummary  # at the middle price
    assumed: Assumed
    cases: list[Case]  # none where the year cannot be priced whole
    shared_cells: bool = False  # some cell is split among contract types
    last_mix: tuple[str, ...] = ()  # the networks that keep the γ and emissions of the year before


class _Run(NamedTuple):
    months: list[NetworkMonth]
    summary: YearSummary
    assumed: Assumed


def plan(inputs: Inputs, year: int, outlook: Outlook, choices: Choices, deductions_eur: Decimal) -> Plan:
    """`inputs` has the whole market, and says which cap binds."""
    prices = _gas_prices(inputs, year, choices.gas)
    middle = _run(inputs, year, outlook, prices["middle"])
    estimates, summary = outlook.estimates, middle.summary
    if not (summary.complete and estimates.volumes) or estimates.without_heat or estimates.without_price:
        return Plan(choices, outlook, summary, middle.assumed, [])
    weights, to_come = weights_by_cell(middle.months), {volume[:3] for volume in estimates.volumes}
    coefficients = {own.network.code: own.coefficient for own in summary.networks} if summary.safeguard_chosen else None
    cases = []
    for side, price in prices.items():
        run = middle if price == prices["middle"] else _run(inputs, year, outlook, price)
        verdict = Verdicts(run.summary, deductions_eur).whole
        if verdict.unpriced:  # a formula may fail at one price alone
            return Plan(choices, outlook, run.summary, run.assumed, [])
        changes = _changes(share_out(run.months, weights, to_come, coefficients), choices, deductions_eur)
        cases.append(Case(side, price, verdict, changes))
    return Plan(choices, outlook, summary, middle.assumed, cases, any(len(of) > 1 for of in weights.values()))


def _gas_prices(inputs: Inputs, year: int, given: dict[Side, Decimal]) -> dict[Side, Decimal | None]:
    """Around the last published price, by the estimate's band halfway through the months to come."""
    assumed, rules = continue_inputs(inputs, year, {}, None, carry=False)[1], inputs.rules(year)
    last, months = assumed.last_gas, assumed.gas_months
    middle = given.get("middle", last.flat(rules) * rules["PCS_rif"] if last else None)
    if not months or middle is None:
        return dict.fromkeys(SIDES)
    halfway, since = months[len(months) // 2], last.last_month if last else months[0]
    band = band_of("CMEM", max((halfway.year - since.year) * 12 + halfway.month - since.month, 1))
    usual = {"low": middle * (ONE - band.below), "middle": middle, "high": middle * (ONE + band.above)}
    return {side: given.get(side, round_half_up(usual[side], _GAS_PLACES)) for side in SIDES}


def _run(inputs: Inputs, year: int, outlook: Outlook, gas: Decimal | None) -> _Run:
    price = None if gas is None else GasPrice(gas, GAS_UNIT)
    priced, assumed = continue_inputs(inputs, year, outlook.last_entered, price, carry=False)
    nearest = replace(priced, market=NearestMarket(priced.market, inputs.territories.values(), "middle"))
    continued = carry_own_values(nearest, year, outlook.last_entered, assumed)
    months = list(compute_months(continued, [*outlook.entered, *outlook.estimates.volumes], outlook.drivers))
    return _Run(months, summarise(continued, year, (month.totals for month in months)), assumed)


def _changes(shares: dict[Group, Share], choices: Choices, deductions_eur: Decimal) -> list[Change]:
    """Deductions and the margin come off every group's cap in proportion."""
    with localcontext(EXACT):
        whole = Share(*(sum(column, ZERO) for column in zip(*(vars(s).values() for s in shares.values()), strict=True)))
        kept = ONE - deductions_eur / whole.cap_eur if whole.cap_eur > 0 else ZERO
        kept *= ONE - choices.margin_percent / PERCENT
        groups: list[tuple[Group | None, Share]] = [*shares.items(), (None, whole)]
        return [_change(group, share, share.cap_eur * kept, choices.typical_mwh) for group, share in groups]


def _change(group: Group | None, share: Share, target_eur: Decimal, typical_mwh: Decimal) -> Change:
    """Rounded down, so that the margin is kept."""
    room, heat, percent = target_eur - share.entered_eur, share.heat_to_come_mwh, None
    if share.to_come_eur > 0 and room >= 0:
        percent = (PERCENT * (room / share.to_come_eur - ONE)).quantize(_HUNDREDTH, ROUND_FLOOR)
    revenue, target = (round_half_up(eur, CENT_PLACES) for eur in (share.entered_eur + share.to_come_eur, target_eur))
    return Change(group, heat, revenue, target, share.to_come_eur / heat if heat > 0 else None, percent, typical_mwh)
