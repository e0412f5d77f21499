"""The energy that the contracts price, against the heat delivered: VS rests on the one and R on the other."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from django.utils.translation import gettext as _

from registers.formats import number
from tariffs.method.arithmetic import ZERO
from tariffs.method.quantities import quantity_of
from tariffs.method.units import UNITS_PER_MWH
from tariffs.results.years import ComputedYear

TOLERANCE = Decimal("0.01")
_MOST_SUMS = 4096


def energy_differences(year: ComputedYear) -> Iterator[str]:
    """A sentence for each network and category, over the months in which it has a charge on heat."""
    charges: dict[tuple[str, str], dict[tuple[str, str], Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    priced = set()
    minimums = {term[:2] for term in year.inputs.terms if term.quantity and quantity_of(term.quantity).is_minimum}
    for driver, unit, *_prices in year.lines:
        if unit in UNITS_PER_MWH and not (driver.points and driver[3:5] in minimums):
            energy = driver.quantity / UNITS_PER_MWH[unit]
            charges[driver.network, driver.category][driver.contract_type, driver.charge] += energy
            priced.add((driver.network, driver.category, driver.month))
    heat: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for volume, *_cost in year.cells:
        if (volume.network, volume.category, volume.month) in priced:
            heat[volume.network, volume.category] += volume.heat_mwh
    for cell, energies in sorted(charges.items()):
        if not _agrees(energies, heat[cell]):
            figures = {"energy": number(sum(energies.values(), ZERO), 3), "heat": number(heat[cell], 3)}
            text = _("%(cell)s: %(energy)s MWh nelle quantità dei contratti, %(heat)s MWh erogati.")
            yield text % {"cell": " · ".join(cell), **figures}


def _agrees(energies: Mapping[tuple[str, str], Decimal], heat: Decimal) -> bool:
    """Tiers share a contract type's heat, while a surcharge counts it again. Two types never share a kWh."""
    by_type: dict[str, list[Decimal]] = defaultdict(list)
    for (contract_type, _charge), energy in energies.items():
        by_type[contract_type].append(energy)
    totals = {ZERO}
    for own in by_type.values():
        counts = _ways_to_count(own) if len(totals) < _MOST_SUMS else {sum(own, ZERO)}
        totals = {total + count for total in totals for count in counts}
    return any(abs(total - heat) <= abs(heat) * TOLERANCE for total in totals)


def _ways_to_count(energies: list[Decimal]) -> set[Decimal]:
    """All the charges together, or the largest if the others add up to it once or more."""
    total, largest = sum(energies, ZERO), max(energies, key=abs)
    repeats = largest and abs(total / largest - round(total / largest)) <= TOLERANCE
    return {total, largest} if repeats else {total}
