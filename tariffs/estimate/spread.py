"""The method itself, run on the months that lack a market value: at the low, the nearest and the high values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from tariffs.estimate.nearest import SIDES, Assumption, NearestMarket
from tariffs.method.inputs import Driver, Inputs, Volume
from tariffs.method.months import MonthTotals, compute_months
from tariffs.method.places import Place
from tariffs.method.trace import Gap
from tariffs.method.year import YearSummary


@dataclass(frozen=True)
class Estimate:
    """Of one cap, VR or VS. Each month has a run for each of `SIDES`."""

    months: dict[Place, list[MonthTotals]] = field(default_factory=dict)
    assumed: frozenset[Assumption] = frozenset()


def gaps_of(totals: MonthTotals, safeguard: bool) -> tuple[Gap, ...]:
    return totals.contract_gaps if safeguard else totals.gaps


def places_to_estimate(summary: YearSummary, safeguard: bool) -> frozenset[Place]:
    months = (totals for network in summary.networks for totals in network.months.values())
    return frozenset(totals[:2] for totals in months if any(gap.kind == "market" for gap in gaps_of(totals, safeguard)))


def estimate_months(
    inputs: Inputs,
    volumes: Iterable[Volume],
    drivers: Iterable[Driver] = (),
    continued: Callable[[Inputs], Inputs] = lambda inputs: inputs,
) -> Estimate:
    """Volumes give VR, drivers VS. `continued` adds what a forecast assumes beyond the market."""
    volumes, drivers = list(volumes), list(drivers)
    months: dict[Place, list[MonthTotals]] = {}
    for side in SIDES:
        market = NearestMarket(inputs.market, inputs.territories.values(), side)
        for month in compute_months(continued(replace(inputs, market=market)), volumes, drivers):
            months.setdefault(month.totals[:2], []).append(month.totals)
    return Estimate(months, frozenset(market.assumed))
