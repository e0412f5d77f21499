"""The estimate of an operator's year, from the register."""

from dataclasses import replace
from datetime import date

from registers.ledger.kept import Kept
from registers.ledger.position import Position
from registers.months import LAST_YEAR
from tariffs.estimate.spread import Estimate, estimate_months, places_to_estimate
from tariffs.market.loading import load_market
from tariffs.method.inputs import Inputs
from tariffs.method.market import Market
from tariffs.method.places import Place
from tariffs.results.loading import load_figures
from tariffs.results.years import Year

_ESTIMATES: Kept[Estimate] = Kept(32)
_MARKETS: Kept[Market] = Kept(2)


def with_whole_market(inputs: Inputs, position: Position) -> Inputs:
    """The nearest known value may be of another year."""
    market = _MARKETS.get(position.heads[1], lambda: load_market(None, date(LAST_YEAR, 12, 1), position))
    return replace(inputs, market=market)


def estimate_of(year: Year, safeguard: bool) -> Estimate:
    """Costs nothing where no market value is missing; else only those months are worked out, once for a position."""
    places = places_to_estimate(year.summary, safeguard)
    if not places:
        return Estimate()
    return _ESTIMATES.get((year.position.heads, places, safeguard), lambda: _estimate(year, places, safeguard))


def _estimate(year: Year, places: frozenset[Place], safeguard: bool) -> Estimate:
    inputs = with_whole_market(year.inputs, year.position)
    months, networks = sorted({month for _network, month in places}), {network for network, _month in places}
    volumes, drivers = load_figures(year.position, months, networks)
    if safeguard:
        return estimate_months(inputs, (), (row for row in drivers if (row.network, row.month) in places))
    return estimate_months(inputs, (row for row in volumes if (row.network, row.month) in places))
