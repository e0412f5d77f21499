"""Quantities, indices and prices of the contracts in the wrong unit."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_noop

from registers.doubts import ranges
from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt, far_from_usual, out_of_range
from registers.ledger.models import Fact
from registers.volumes.models import Volume
from tariffs.contracts.models import ChargedPrice, Driver, IndexValue, Term
from tariffs.method.ambiguity import ambiguities
from tariffs.method.contracts import Contract, contracts_of
from tariffs.method.units import UNITS_PER_MWH, divisor, driver_unit

Key = tuple[Any, ...]

_APART = gettext_noop("La quantità vale %(energy)s MWh, ma il calore erogato è %(heat)s MWh.")
_IN_MWH = gettext_noop("Forse è scritta in MWh, mentre il corrispettivo è al kWh.")
_IN_KWH = gettext_noop("Forse è scritta in kWh, mentre il corrispettivo è al MWh.")
_EITHER = gettext_noop("Controlla l’unità della quantità (%(unit)s) e quella del calore.")
_OTHER_PRICE_UNIT = gettext_noop("Forse il prezzo è in centesimi, o in €/MWh.")
_BARE_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")
_SAME_WITHIN = Decimal("0.02")


def _contracts(scope: Scope) -> dict[str, Contract]:
    return contracts_of(term.plain() for term in Term.objects.current(scope.operator))


def _unit(contracts: Mapping[str, Contract], contract_type: str, name: str, month: date) -> str:
    contract = contracts.get(contract_type)
    return contract.term(name, month).unit if contract and name in contract.versions else ""


@check(Driver, Volume, by_network=[Driver, Volume, Term])
def _quantities(scope: Scope) -> Iterator[Doubt]:
    """Energy is compared with the cell's heat. Where there is none, and for any other charge, with the other months."""
    if not (rows := scope.figures(Driver, "quantity")) or not (contracts := _contracts(scope)):
        return
    heat = scope.figures(Volume, "heat_mwh")
    units = {line: _unit(contracts, line[1], line[2], line[0]) for line in {key[2:] for key in rows}}
    on_heat: dict[Key, dict[Key, tuple[Decimal, str]]] = defaultdict(dict)
    others: dict[Key, Decimal] = {}
    for key, (quantity,) in rows.items():
        unit = units[key[2:]]
        if unit in UNITS_PER_MWH and heat.get(key[:3], (0,))[0]:
            on_heat[key[:3]][key] = quantity, unit
        elif unit not in UNITS_PER_MWH or ranges.in_heating_season(key[2]):
            others[key] = quantity
    for cell, lines in on_heat.items():
        yield from _against_heat(cell, heat[cell][0], lines)
    yield from _far(scope, Driver, "quantity", others)


def _against_heat(cell: Key, heat: Decimal, lines: Mapping[Key, tuple[Decimal, str]]) -> Iterator[Doubt]:
    """Tiers share the heat and a surcharge counts it again, so a small line is odd only if it is a thousandth."""
    energies = {key: quantity / UNITS_PER_MWH[unit] for key, (quantity, unit) in lines.items()}
    total = sum(energies.values(), Decimal(0))
    for key, energy in energies.items():
        (quantity, unit), rest = lines[key], total - energy
        if abs(energy) >= abs(heat):
            odd, cause = ranges.is_far(energy, heat), _IN_KWH if unit == "€/MWh" else _EITHER
        else:
            slipped = abs(total - heat) > abs(heat) * _SAME_WITHIN and ranges.is_a_thousandth(energy, heat - rest)
            odd = (
                (ranges.is_far(total, heat) and abs(total) < abs(heat))
                or slipped
                or ranges.is_a_thousandth(energy, heat)
            )
            cause = _IN_MWH if unit.endswith("/kWh") else _EITHER
        if energy and odd:
            values = {"energy": energy, "heat": heat, "unit": driver_unit(unit)}
            yield Doubt("energy", Driver, key, (quantity, heat), (_APART, cause), values, also=[(Volume, cell)])


def _far(scope: Scope, model: type[Fact], column: str, rows: Mapping[Key, Decimal]) -> Iterator[Doubt]:
    """Each figure against those of the same year whose key differs only by the month."""
    at = model.KEY.index("month")
    lines: dict[Key, dict[Key, Decimal]] = defaultdict(dict)
    for key, value in rows.items():
        lines[key[at].year, *key[:at], *key[at + 1 :]][key] = value
    for (year, *_rest), line in lines.items():
        if scope.has_year(year):
            usual = ranges.usual_of(line.values())
            yield from (far_from_usual(model, k, column, v, usual) for k, v in line.items() if ranges.is_far(v, usual))


@check(IndexValue)
def _indices(scope: Scope) -> Iterator[Doubt]:
    """A gas quotation has a range of its own. Any other index is compared with its year and the one before."""
    lines: dict[str, list[IndexValue]] = defaultdict(list)
    for row in IndexValue.objects.current(scope.operator).order_by("id"):
        lines[row.name].append(row)
    for line in lines.values():
        for year in filter(scope.has_year, {row.month.year for row in line}):
            usual = ranges.usual_of(row.value for row in line if 0 <= year - row.month.year <= 1)
            for row in (row for row in line if row.month.year == year):
                if row.raw_gas:
                    yield from out_of_range(row, "value", ranges.in_unit(ranges.RAW_GAS, row.unit))
                elif ranges.is_far(row.value, usual):
                    yield far_from_usual(IndexValue, row.key, "value", row.value, usual)


@check(Term)
def _terms(scope: Scope) -> Iterator[Doubt]:
    """A small price may be a surcharge, so one that is too low shows only in the results."""
    for term in scope.current(Term):
        for found in ambiguities(term.formula)[:1]:
            yield Doubt("formula", Term, term.key, (term.formula,), (found.message.template,), found.message.values)
        if term.unit in UNITS_PER_MWH and _BARE_NUMBER.fullmatch(text := term.formula.lstrip("= ").strip()):
            most = ranges.HEAT_PRICE.most * divisor(term.unit) / UNITS_PER_MWH[term.unit]
            plausible = ranges.Range(Decimal(0), most, term.unit)
            yield from out_of_range(term, "price", plausible, Decimal(text.replace(",", ".")), _OTHER_PRICE_UNIT)


@check(ChargedPrice)
def _charged_prices(scope: Scope) -> Iterator[Doubt]:
    rows = scope._replace(networks=None).figures(ChargedPrice, "price")
    return _far(scope, ChargedPrice, "price", {key: price for key, (price,) in rows.items()})
