"""Whose heat, revenue and cap they are: the register keeps them by category, while prices are set by contract type."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from tariffs.method.arithmetic import EXACT, ONE, ZERO
from tariffs.method.inputs import Volume
from tariffs.method.months import NetworkMonth
from tariffs.method.safeguard import Line
from tariffs.method.units import UNITS_PER_MWH

_HEAT_TOLERANCE = Decimal("0.05")  # beyond it the quantities count some heat twice, or leave some out

Cell = tuple[str, str, date]


class Group(NamedTuple):
    """A contract type or, for the cells that have none, a category."""

    contract_type: str
    category: str = ""


class Weights(NamedTuple):
    heat: Decimal
    revenue: Decimal


@dataclass
class Share:
    heat_to_come_mwh: Decimal = ZERO
    entered_eur: Decimal = ZERO
    to_come_eur: Decimal = ZERO  # at unchanged prices
    cap_eur: Decimal = ZERO


def weights_by_cell(months: Iterable[NetworkMonth]) -> dict[Cell, dict[Group, Weights]]:
    found = {}
    with localcontext(EXACT):
        for month in months:
            for volume, _cost, _cap in month.cells:
                lines = [line for line in month.lines if line.driver.category == volume.category]
                found[volume[:3]] = _weights(volume, lines)
    return found


def _weights(volume: Volume, lines: list[Line]) -> dict[Group, Weights]:
    """Heat goes by the quantities charged on it, revenue by what each contract would bill, or each by the other."""
    heat: dict[Group, Decimal] = defaultdict(Decimal)
    billed: dict[Group, Decimal] = defaultdict(Decimal)
    for line in lines:
        group = Group(line.driver.contract_type)
        heat[group] += line.driver.quantity / UNITS_PER_MWH[line.unit] if line.unit in UNITS_PER_MWH else ZERO
        billed[group] += line.ante_amount_eur or ZERO
    if not heat:
        return {Group("", volume.category): Weights(ONE, ONE)}
    adds_up = abs(sum(heat.values()) - volume.heat_mwh) <= abs(volume.heat_mwh) * _HEAT_TOLERANCE
    by_heat = _fractions(heat) if adds_up else None
    by_bill = _fractions(billed) if all(line.ante_amount_eur is not None for line in lines) else None
    equal = dict.fromkeys(heat, ONE / len(heat))
    return {
        group: Weights((by_heat or by_bill or equal)[group], (by_bill or by_heat or equal)[group]) for group in heat
    }


def _fractions(amounts: dict[Group, Decimal]) -> dict[Group, Decimal] | None:
    total = sum(amounts.values(), ZERO)
    usable = total > 0 and min(amounts.values()) >= 0
    return {group: amount / total for group, amount in amounts.items()} if usable else None


def share_out(
    months: Iterable[NetworkMonth],
    weights: Mapping[Cell, dict[Group, Weights]],
    to_come: set[Cell],
    coefficients: Mapping[str, Decimal] | None,
) -> dict[Group, Share]:
    """With the networks' `coefficients` the cap is VS, whose lines have their contract type; else it is VR."""
    shares: dict[Group, Share] = defaultdict(Share)
    with localcontext(EXACT):
        for month in months:
            for volume, _cost, cap in month.cells:
                for group, weight in weights[volume[:3]].items():
                    share = shares[group]
                    if volume[:3] in to_come:
                        share.heat_to_come_mwh += volume.heat_mwh * weight.heat
                        share.to_come_eur += volume.revenue_eur * weight.revenue
                    else:
                        share.entered_eur += volume.revenue_eur * weight.revenue
                    share.cap_eur += (cap or ZERO) * weight.heat if coefficients is None else ZERO
            for group, amount in _safeguard_caps(month, coefficients):
                shares[group].cap_eur += amount
    return dict(sorted(shares.items(), key=lambda item: (not item[0].contract_type, item[0])))


def _safeguard_caps(month: NetworkMonth, coefficients: Mapping[str, Decimal] | None) -> Iterator[tuple[Group, Decimal]]:
    if coefficients is not None:
        for line in month.lines:
            yield Group(line.driver.contract_type), coefficients[line.driver.network] * (line.amount_eur or ZERO)
