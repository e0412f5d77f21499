"""The year's end: the method itself, run on the entered figures and on estimates for the rest."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import cached_property

from reporting.forecast.assumed import Assumed, carry_own_values, continue_inputs
from reporting.forecast.estimates import Estimates, Scenario, estimate
from reporting.forecast.open_months import OpenMonths, differ_in_revenue_alone, open_months, with_revenue_of
from tariffs.estimate.spread import Estimate, estimate_months, places_to_estimate
from tariffs.estimate.verdict import Verdict, Verdicts
from tariffs.method.arithmetic import EXACT, ZERO
from tariffs.method.inputs import Driver, Inputs, Volume
from tariffs.method.months import MonthTotals
from tariffs.method.places import Figures, Place, joined, totals_by_place
from tariffs.method.year import YearSummary, summarise

_CENT = Decimal("0.01")


@dataclass(frozen=True)
class Forecast:
    scenario: Scenario
    summary: YearSummary
    estimates: Estimates
    assumed: Assumed
    deductions_eur: Decimal = ZERO  # earlier excesses taken off this year's cap (Art. 8.2)
    spread: Estimate | None = None  # of the binding cap, for the market values that are not known
    open_months: OpenMonths | None = field(default=None, compare=False, repr=False)  # see `project`

    @cached_property
    def verdicts(self) -> Verdicts:
        return Verdicts(self.summary, self.deductions_eur, self.spread)

    @property
    def verdict(self) -> Verdict:
        """On the scenario's heat and prices, and only of a whole year."""
        whole = not any(network.volume_gaps for network in self.summary.networks)
        if whole and not (self.estimates.without_heat or self.estimates.without_price):
            return self.verdicts.whole
        return replace(self.verdicts.whole, cap=None, estimated=False)

    @property
    def avoided_cost(self) -> Verdict:
        """Against VR, whether it binds or not."""
        return Verdicts(self.summary, safeguard=False).whole if self.summary.safeguard_chosen else self.verdicts.whole

    @property
    def passes_cap_by_eur(self) -> Decimal | None:
        """At the nearest known market values."""
        headroom = self.verdict.headroom_eur
        return -headroom if headroom is not None and headroom < 0 else None

    @property
    def heat_to_come_mwh(self) -> Decimal:
        return sum((volume.heat_mwh for volume in self.estimates.volumes), ZERO)

    @property
    def revenue_to_come_eur(self) -> Decimal:
        return sum((volume.revenue_eur for volume in self.estimates.volumes), ZERO)

    @property
    def price_to_come_eur_mwh(self) -> Decimal | None:
        return self.revenue_to_come_eur / self.heat_to_come_mwh if self.heat_to_come_mwh else None

    @property
    def complete(self) -> bool:
        return self.summary.complete and not (self.estimates.without_heat or self.estimates.without_price)

    @property
    def headroom_eur(self) -> Decimal | None:
        """Only of a whole year: a part of one would mislead."""
        gross = self.summary.headroom_eur
        return gross - self.deductions_eur if self.complete and gross is not None else None

    @property
    def excess_eur(self) -> Decimal | None:
        return None if self.headroom_eur is None else max(-self.headroom_eur, ZERO)

    @property
    def safe_price_eur_mwh(self) -> Decimal | None:
        """The highest average price of the heat to come that keeps within the cap; `None` if not even zero does."""
        if self.headroom_eur is None or not self.heat_to_come_mwh:
            return None
        room = self.headroom_eur + self.revenue_to_come_eur
        return _per_mwh(room, self.heat_to_come_mwh, ROUND_FLOOR) if room >= 0 else None

    @property
    def refund_eur_mwh(self) -> Decimal | None:
        """The least that clears the excess, paid on every MWh of the year."""
        heat = self.summary.totals.heat_mwh
        return _per_mwh(self.excess_eur, heat, ROUND_CEILING) if self.excess_eur and heat > 0 else None


def _per_mwh(amount_eur: Decimal, heat_mwh: Decimal, rounding: str) -> Decimal:
    return EXACT.divide(amount_eur, heat_mwh).quantize(_CENT, rounding, EXACT)


def project(
    inputs: Inputs,
    year: int,
    volumes: list[Volume],
    drivers: list[Driver],
    scenario: Scenario,
    stored: Iterable[MonthTotals] = (),
    earlier: Forecast | None = None,
) -> Forecast:
    """`volumes`, `drivers` and the market in `inputs` cover the year and the one before.

    A month in `stored` that lacks nothing is taken as it is: no scenario can move it. `earlier` has the same inputs and
    scenario. Where only some amounts differ from its own, only those months are priced.
    """
    estimates = estimate(inputs, year, volumes, scenario)
    growing = {(volume.network, volume.month) for volume in estimates.volumes}
    settled = {t[:2]: t for t in stored if not (t.gaps or t.contract_gaps or t[:2] in growing)}
    before = earlier.open_months if earlier else None
    months = open_months(inputs, year, Figures(volumes, drivers), estimates.volumes, settled, before)
    pricing = _Pricing(inputs, year, scenario, months, settled)
    if earlier and before and (moved := months.moved_since(before)) is not None:
        summary, assumed, spread = pricing.after(earlier, before, moved)
    else:
        summary, assumed, spread = pricing.whole()
    return Forecast(scenario, summary, estimates, assumed, spread=spread, open_months=months)


@dataclass(frozen=True)
class _Pricing:
    inputs: Inputs
    year: int
    scenario: Scenario
    months: OpenMonths
    settled: dict[Place, MonthTotals]

    def whole(self) -> tuple[YearSummary, Assumed, Estimate | None]:
        (continued, assumed), parts = self._continued(self.scenario.carry_forward), list(self.months.figures.values())
        summary = summarise(continued, self.year, (self.settled | totals_by_place(continued, parts)).values())
        unknown = assumed.carried or places_to_estimate(summary, summary.safeguard_chosen)
        return summary, assumed, self._spread(parts) if self.scenario.carry_forward and unknown else None

    def after(
        self, earlier: Forecast, before: OpenMonths, moved: list[Place]
    ) -> tuple[YearSummary, Assumed, Estimate | None]:
        """The cells and lines are the same as before, and so is every value assumed for them."""
        figures, parts = self.months.figures, []
        totals = {month[:2]: month for own in earlier.summary.networks for month in own.months.values()}
        runs = dict(earlier.spread.months) if earlier.spread else {}
        for place in moved:
            whole = place in totals and not any(run.gaps for run in (totals[place], *runs.get(place, ())))
            if whole and differ_in_revenue_alone(before.figures[place], figures[place]):
                totals[place] = with_revenue_of(figures[place], totals[place])
                if place in runs:
                    runs[place] = [with_revenue_of(figures[place], run) for run in runs[place]]
            else:
                parts.append(figures[place])
        continued = self._continued(self.scenario.carry_forward)[0]
        totals = {place: totals[place] for place in figures.keys() & totals} | totals_by_place(continued, parts)
        summary = summarise(continued, self.year, (self.settled | totals).values(), earlier=earlier.summary)
        spread = earlier.spread and replace(earlier.spread, months=runs | self._spread(parts).months)
        return summary, earlier.assumed, spread

    def _continued(self, carry: bool) -> tuple[Inputs, Assumed]:
        return continue_inputs(self.inputs, self.year, self.months.last_entered, self.scenario.gas, carry=carry)

    def _spread(self, parts: list[Figures]) -> Estimate:
        (volumes, drivers), safeguard = joined(parts), self.year in self.inputs.safeguard_years
        return estimate_months(
            self._continued(False)[0],
            () if safeguard else volumes,
            drivers if safeguard else (),
            lambda side: carry_own_values(side, self.year, self.months.last_entered, Assumed()),
        )
