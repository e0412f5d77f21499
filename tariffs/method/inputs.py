"""Everything that the method reads, as plain values. Field names match the facts that they are loaded from."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from registers.dated import in_force, in_service, start_of
from registers.tuples import unpacks_to
from tariffs.method.market import Market
from tariffs.method.rules import NoRuleSet, Rules
from tariffs.method.trace import Gap


class Territory(NamedTuple):
    name: str
    gas_area: str
    excise_zone: str


class Profile(NamedTuple):
    name: str
    power_mw: Decimal
    valid_from: date | None = None


class Network(NamedTuple):
    code: str
    name: str
    territory: str
    area: str
    valid_from: date
    valid_to: date | None = None
    pcs_gj_smc: Decimal | None = None
    excluded: bool = False
    id: int = 0


@unpacks_to(8)
class Category(NamedTuple):
    code: str
    name: str
    heat_vat: str
    gas_excise: str
    metering: str
    gas_vat_percent: Decimal | None = None
    valid_from: date | None = None
    id: int = 0
    non_domestic: bool = False


class Production(NamedTuple):
    network: str
    year: int
    gas_mwh: Decimal
    total_mwh: Decimal
    emissions_kg_mwh: Decimal | None = None
    id: int = 0


class DeclaredGamma(NamedTuple):
    network: str
    year: int
    gamma: Decimal
    justification: str
    emissions_kg_mwh: Decimal | None = None
    id: int = 0


class DeclaredPrice(NamedTuple):
    network: str
    month: date
    kind: str  # "gas", "other_components", "pellet" or "oil"
    excise_class: str  # empty: for every class
    value: Decimal
    source: str
    id: int = 0


class Readings(NamedTuple):
    """The operator's choices where the text is silent; the defaults are ours."""

    from_year: int = 0
    local_pcs: bool = True
    include_gs: bool = False
    category_gas_vat: bool = True
    excise: str = "rule_set"  # or "civil", or "category"

    def excise_by_category(self, rules: Rules) -> bool:
        return rules.excise_by_category if self.excise == "rule_set" else self.excise == "category"


class Volume(NamedTuple):
    network: str
    category: str
    month: date
    heat_mwh: Decimal
    revenue_eur: Decimal


@unpacks_to(8)
class Term(NamedTuple):
    """A named formula of a contract type. With a unit it is a charge."""

    contract_type: str
    name: str
    formula: str
    unit: str = ""
    frequency: str = "mensile"
    valid_from: date | None = None
    initial_value: Decimal | None = None
    id: int = 0
    quantity: str = ""  # a formula, worked out for each supply point and month
    year_start: int | None = None  # the month from which that formula's running total counts, if not January
    days: str = ""  # of a charge by the day: whether its quantity holds the days


class IndexValue(NamedTuple):
    name: str
    month: date
    value: Decimal
    unit: str = ""
    raw_gas: bool = False
    id: int = 0


@unpacks_to(6)
class Driver(NamedTuple):
    network: str
    category: str
    month: date
    contract_type: str
    charge: str
    quantity: Decimal
    points: int = 0  # how many supply points it is the sum of; 0 if it was entered by hand
    gaps: tuple[Gap, ...] = ()  # what that sum lacks


class GrantedCoefficient(NamedTuple):
    network: str
    year: int
    coefficient: Decimal
    decision: str
    id: int = 0


@dataclass
class Inputs:
    """One operator's register and the shared values, but for volumes and drivers, which are passed month by month."""

    rule_sets: dict[int, Rules]
    market: Market
    territories: dict[str, Territory]
    profiles: list[Profile] = field(default_factory=list)
    networks: dict[str, list[Network]] = field(default_factory=dict)
    categories: dict[str, list[Category]] = field(default_factory=dict)
    production: dict[tuple[str, int], Production] = field(default_factory=dict)
    declared_gammas: dict[tuple[str, int], DeclaredGamma] = field(default_factory=dict)
    declared_prices: dict[tuple[str, date, str, str], DeclaredPrice] = field(default_factory=dict)
    readings: list[Readings] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)
    indices: dict[tuple[str, date], IndexValue] = field(default_factory=dict)
    coefficients: dict[tuple[str, int], GrantedCoefficient] = field(default_factory=dict)
    safeguard_years: set[int] = field(default_factory=set)

    def rules(self, year: int) -> Rules:
        if year not in self.rule_sets:
            raise NoRuleSet(year)
        return self.rule_sets[year]

    def profile(self, year: int) -> Profile | None:
        """As at the end of the year, or the first one known."""
        return in_force(self.profiles, date(year, 12, 1)) or min(self.profiles, key=start_of, default=None)

    def readings_of(self, year: int) -> Readings:
        return max((chosen for chosen in self.readings if chosen.from_year <= year), default=Readings())

    def network(self, code: str, month: date) -> Network | None:
        return in_service(self.networks.get(code, ()), month)

    def included_network(self, code: str, month: date) -> Network | None:
        """Art. 2.3: in service, and not excluded from regulation."""
        network = self.network(code, month)
        return None if network is None or network.excluded else network

    def category(self, code: str, month: date) -> Category | None:
        return in_force(self.categories.get(code, ()), month)
