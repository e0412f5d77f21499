"""The volumes and drivers that a network's year still lacks."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from tariffs.method.inputs import Inputs
from tariffs.method.months import MonthTotals
from tariffs.method.trace import Gap


def volume_gaps(inputs: Inputs, network: str, service: list[date], months: dict[date, MonthTotals]) -> Iterator[Gap]:
    """Every month of service, for each category that the network uses that year."""
    used = {category for totals in months.values() for category in totals.categories}
    used |= {charge[0] for charges in {totals.charges for totals in months.values()} for charge in charges}
    for month in service:
        if not used:
            yield Gap("volume", network, "", month)
        for category in sorted(used.difference(months[month].categories if month in months else ())):
            if inputs.category(category, month):
                yield Gap("volume", network, category, month)


def driver_gaps(network: str, months: dict[date, MonthTotals]) -> Iterator[Gap]:
    """A cell needs drivers, and a contract type needs in each of its months every charge that it has in any."""
    kinds = {(totals.categories, totals.charges) for totals in months.values()}  # most months are alike
    charges: dict[tuple[str, str], set[str]] = defaultdict(set)
    for _categories, entered in kinds:
        for category, contract_type, charge in entered:
            charges[category, contract_type].add(charge)
    lacking = {kind: lacks for kind in kinds if (lacks := list(_drivers_lacking(kind[0], set(kind[1]), charges)))}
    for month, totals in months.items() if lacking else ():
        for detail in lacking.get((totals.categories, totals.charges), ()):
            yield Gap("drivers", network, detail, month)


def _drivers_lacking(
    categories: tuple[str, ...], entered: set[tuple[str, str, str]], charges: dict[tuple[str, str], set[str]]
) -> Iterator[str]:
    contracts = sorted({charge[:2] for charge in entered})
    yield from sorted(set(categories) - {category for category, _type in contracts})
    for category, contract_type in contracts:
        for charge in sorted(charges[category, contract_type]):
            if (category, contract_type, charge) not in entered:
                yield f"{category}, {contract_type} / {charge}"
