"""Where the contract types apply, and what is known about them besides their formulas."""

from collections import defaultdict
from datetime import date

from registers.ledger.position import Position
from registers.months import months_of
from tariffs.contracts.models import ContractProfile, Driver
from tariffs.contracts.monthly import Place
from tariffs.method.inputs import Inputs
from tariffs.results.loading import load_sources


def places_in_use(position: Position, first_year: int, last_year: int) -> dict[str, list[Place]]:
    """By contract type, the networks and categories that have its drivers, of either kind, in those years."""
    drivers = position.current(Driver).filter(month__range=(date(first_year, 1, 1), date(last_year, 12, 1)))
    places = defaultdict(list)
    used = set(drivers.values_list("contract_type", "network", "category").distinct())
    for year in range(first_year, last_year + 1):
        if sources := load_sources(position, year):
            used |= {(group.contract_type, *group[:2]) for group in sources.sums.cells if group.charges}
    for contract_type, *place in sorted(used):
        places[contract_type].append(Place(*place))
    return dict(places)


def networks_in_service(inputs: Inputs, year: int) -> dict[str, str]:
    """Code and name of those that count in some month of the year."""
    found = (inputs.included_network(code, month) for code in sorted(inputs.networks) for month in months_of(year))
    return {network.code: network.name for network in found if network}


def categories_in_force(inputs: Inputs, year: int) -> dict[str, str]:
    found = (inputs.category(code, date(year, 12, 1)) for code in sorted(inputs.categories))
    return {category.code: category.name for category in found if category}


class Profiles(dict[str, ContractProfile]):
    """By contract type. One that came in a file has none recorded, and gets the defaults."""

    def __init__(self, position: Position) -> None:
        super().__init__((row.contract_type, row) for row in position.current(ContractProfile))

    def __missing__(self, contract_type: str) -> ContractProfile:
        return ContractProfile(contract_type=contract_type)
