"""The year's end: the method itself, run on the entered figures and on estimates for the rest."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from reporting.forecast.assumed import Assumed, continue_inputs
from reporting.forecast.estimates import Estimates, Scenario, estimate, estimate_drivers
from tariffs.method.arithmetic import EXACT, ZERO
from tariffs.method.inputs import Driver, Inputs, Volume
from tariffs.method.months import compute_months
from tariffs.method.year import YearSummary, summarise

_CENT = Decimal("0.01")


@dataclass(frozen=True)
class Forecast:
    scenario: Scenario
    summary: YearSummary
    estimates: Estimates
    assumed: Assumed
    deductions_eur: Decimal = ZERO  # earlier excesses taken off this year's cap (Art. 8.2)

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


def project(inputs: Inputs, year: int, volumes: list[Volume], drivers: list[Driver], scenario: Scenario) -> Forecast:
    """`volumes`, `drivers` and the market in `inputs` cover the year and the one before."""
    estimates = estimate(inputs, year, volumes, scenario)
    last_entered = {volume.network: volume.month for volume in sorted(volumes, key=lambda volume: volume.month)}
    continued, assumed = continue_inputs(inputs, year, last_entered, scenario.gas, carry=scenario.carry_forward)
    months = compute_months(
        continued,
        [*(volume for volume in volumes if volume.month.year == year), *estimates.volumes],
        [
            *(driver for driver in drivers if driver.month.year == year),
            *estimate_drivers(inputs, estimates.volumes, volumes, drivers),
        ],
    )
    return Forecast(scenario, summarise(continued, year, (month.totals for month in months)), estimates, assumed)
