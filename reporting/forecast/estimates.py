"""Heat, revenue and contract quantities for the cells of a year that have none yet."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal, localcontext
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from registers.months import add_months, months_of
from reporting.forecast.assumed import GasPrice
from reporting.forecast.makeup import apportion
from tariffs.method.arithmetic import CENT_PLACES, EXACT, ONE, PERCENT, ZERO
from tariffs.method.contracts import contracts_of
from tariffs.method.inputs import Driver, Inputs, Term, Volume
from tariffs.method.quantities import quantity_of
from tariffs.method.units import DAYS_INCLUDED, days_in, is_daily

HEAT_PLACES = 3
_BY_TIME = ("/anno", "/trimestre", "/mese")  # charges whose quantity does not follow the heat

Place = tuple[str, str]  # network and category


@dataclass(frozen=True)
class Scenario:
    """What the user may change."""

    gas: GasPrice | None = None  # CMEM for the months still to be published
    heat_percent: Decimal = PERCENT  # of the same month last year
    heat_mwh: dict[int, Decimal] = field(default_factory=dict)  # by month number, in place of last year's
    price_eur_mwh: Decimal | None = None  # in place of each network's and category's own
    last_price: bool = True  # their own is that of their last month, not their average of the year
    carry_forward: bool = True  # unpublished values stay as last published


class OpenCell(NamedTuple):
    network: str
    category: str
    month: date


class Estimates(NamedTuple):
    volumes: list[Volume]
    open_months: list[date]
    without_heat: list[OpenCell]  # no figure last year and none entered for the month
    without_price: list[OpenCell]


def estimate(inputs: Inputs, year: int, known: list[Volume], scenario: Scenario) -> Estimates:
    """`known` holds this year's volumes and last year's."""
    history: dict[Place, dict[date, Volume]] = {}
    for place, volumes in groupby(sorted(known), itemgetter(0, 1)):
        history[place] = {volume.month: volume for volume in volumes}
    cells = _open_cells(inputs, year, history)
    with localcontext(EXACT):
        heat = {cell: mwh for month in cells for cell, mwh in _heat(cells[month], history, scenario)}
        prices = {place: _price(history.get(place, {}), year, scenario) for place in {cell[:2] for cell in heat}}
        amounts = {cell: price * mwh for cell, mwh in heat.items() if (price := prices[cell[:2]]) is not None}
    revenues = zip(amounts, apportion(amounts.values(), CENT_PLACES), strict=True)
    return Estimates(
        [Volume(*cell, heat[cell], revenue) for cell, revenue in revenues],
        list(cells),
        [cell for month in cells for cell in cells[month] if cell not in heat],
        [cell for cell in heat if cell not in amounts],
    )


def _open_cells(inputs: Inputs, year: int, history: dict[Place, dict[date, Volume]]) -> dict[date, list[OpenCell]]:
    """A network keeps this year's categories; before its first month, last year's; a new one takes them all."""
    used: dict[tuple[str, int], set[str]] = defaultdict(set)
    for (network, category), volumes in history.items():
        for used_in in {month.year for month in volumes}:
            used[network, used_in].add(category)
    found: dict[date, list[OpenCell]] = defaultdict(list)
    for month in months_of(year):
        existing = {code for code in inputs.categories if inputs.category(code, month)}
        for network in sorted(code for code in inputs.networks if inputs.included_network(code, month)):
            for category in sorted(existing & (used[network, year] or used[network, year - 1] or existing)):
                if month not in history.get((network, category), ()):
                    found[month].append(OpenCell(network, category, month))
    return found


def _heat(
    cells: list[OpenCell], history: dict[Place, dict[date, Volume]], scenario: Scenario
) -> Iterable[tuple[OpenCell, Decimal]]:
    """Of one month. An entered total is shared as last year, else as this year so far, else equally."""
    month = cells[0].month
    year_before = add_months(month, -12)
    profile = {c: max(v.heat_mwh, ZERO) for c in cells if (v := history.get(c[:2], {}).get(year_before))}
    if month.month not in scenario.heat_mwh:
        scaled = (mwh * scenario.heat_percent / PERCENT for mwh in profile.values())
        return zip(profile, apportion(scaled, HEAT_PLACES), strict=True)
    so_far = [max(_sums(_of_year(history.get(cell[:2], {}), month.year))[0], ZERO) for cell in cells]
    candidates = (list(profile.values()), so_far, [ONE] * len(cells))
    weights = next(weights for weights in candidates if len(weights) == len(cells) and any(weights))
    share = scenario.heat_mwh[month.month] / sum(weights)
    return zip(cells, apportion((weight * share for weight in weights), HEAT_PLACES), strict=True)


def _of_year(volumes: dict[date, Volume], year: int) -> list[Volume]:
    return [volume for volume in volumes.values() if volume.month.year == year]


def _sums(volumes: list[Volume]) -> tuple[Decimal, Decimal]:
    return sum((v.heat_mwh for v in volumes), ZERO), sum((v.revenue_eur for v in volumes), ZERO)


def _price(volumes: dict[date, Volume], year: int, scenario: Scenario) -> Decimal | None:
    if scenario.price_eur_mwh is not None:
        return scenario.price_eur_mwh
    if scenario.last_price:
        periods = ((volume.heat_mwh, volume.revenue_eur) for volume in reversed(volumes.values()))
    else:
        periods = (_sums(_of_year(volumes, period)) for period in (year, year - 1))
    idle = ZERO if volumes and not any(volume.heat_mwh for volume in volumes.values()) else None
    return next((revenue / heat for heat, revenue in periods if heat > 0), idle)


def estimate_drivers(
    inputs: Inputs, estimated: list[Volume], known: list[Volume], drivers: list[Driver]
) -> Iterator[Driver]:
    """From each cell's last month with heat: energy follows the heat, while power and connections stay.

    Tiers and seasons change through the year, so heat that supply points feed is split as a year before, if known.
    """
    by_cell: dict[tuple[str, str, date], list[Driver]] = defaultdict(list)
    for driver in drivers:
        by_cell[driver[:3]].append(driver)
    if not by_cell:
        return
    with_drivers = sorted((v for v in known if v[:3] in by_cell), key=lambda v: (v.heat_mwh > 0, v.month))
    models, heat = {volume[:2]: volume for volume in with_drivers}, {v[:3]: v.heat_mwh for v in with_drivers}
    contracts = contracts_of(inputs.terms)
    for volume in estimated:
        if volume[:3] not in by_cell and (model := models.get(volume[:2])):
            year_before = (*volume[:2], add_months(volume.month, -12))
            alike = {driver[3:5]: driver for driver in by_cell.get(year_before, ()) if driver.points}
            for driver in by_cell[model[:3]]:
                term = contracts[driver.contract_type].term(driver.charge, driver.month)
                if _follows_heat(term, driver):
                    if heat.get(year_before, ZERO) > 0 and driver.points:
                        driver = alike.get(driver[3:5], driver)
                    ratio = EXACT.divide(volume.heat_mwh, heat[driver[:3]]) if heat[driver[:3]] > 0 else ZERO
                elif _holds_days(term, driver):
                    ratio = EXACT.divide(days_in(volume.month), days_in(driver.month))
                else:
                    ratio = ONE
                yield driver._replace(month=volume.month, quantity=driver.quantity * ratio)


def _follows_heat(term: Term, driver: Driver) -> bool:
    if driver.points:
        return quantity_of(term.quantity).follows_heat
    return not (term.unit.endswith(_BY_TIME) or is_daily(term.unit))


def _holds_days(term: Term, driver: Driver) -> bool:
    return term.days == DAYS_INCLUDED or bool(driver.points and "giorni" in quantity_of(term.quantity).reads)
