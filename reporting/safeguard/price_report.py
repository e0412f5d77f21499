"""The report of Art. 10.2: for one price type, its method, its parameters by month, and the prices charged."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from registers.dated import start_of
from registers.ledger.position import Position
from registers.months import months_of
from reporting.safeguard.rows import changed_by_cap
from reporting.safeguard.usage import Profiles, categories_in_force, networks_in_service, places_in_use
from tariffs.contracts.comparison import ChargedPrices, Comparison, compare
from tariffs.contracts.models import ChargedPrice, ContractProfile
from tariffs.contracts.monthly import Place, Row, Table, in_reading_order, monthly_table
from tariffs.method.inputs import Term
from tariffs.method.months import total_if_whole
from tariffs.method.production_mix import find_mix
from tariffs.method.safeguard import ContractPrices
from tariffs.method.trace import Gap
from tariffs.results.loading import load_figures
from tariffs.results.years import inputs_for


class Compared(NamedTuple):
    term: Row
    months: tuple[Comparison, ...]


class Section(NamedTuple):
    """Networks and categories whose figures are all the same."""

    places: list[Place]
    table: Table
    compared: tuple[Compared, ...]


class CapSection(NamedTuple):
    """What the raw-gas cap changes in some networks (Art. 7.2)."""

    places: list[Place]
    gamma: Decimal | None
    rows: tuple[Row, ...]
    gaps: tuple[Gap, ...]


@dataclass(frozen=True)
class PriceReport:
    position: Position
    prices: ContractPrices
    profile: ContractProfile
    places: list[Place]
    charged: ChargedPrices

    @property
    def contract_type(self) -> str:
        return self.profile.contract_type

    @property
    def months(self) -> list[date]:
        return months_of(self.prices.year)

    @property
    def terms(self) -> list[Term]:
        contract = self.prices.contracts[self.contract_type]
        return [term for name in in_reading_order(contract) for term in sorted(contract.versions[name], key=start_of)]

    @cached_property
    def sections(self) -> list[Section]:
        tables: dict[Place, Table] = {}
        alike: dict[tuple[Table, tuple[Compared, ...]], list[Place]] = defaultdict(list)
        for place in self.places:
            priced_at = place if self.contract_type in self.prices.by_cell else Place()
            if priced_at not in tables:
                tables[priced_at] = monthly_table(self.prices, self.contract_type, priced_at, self.months)
            alike[tables[priced_at], self._compared(tables[priced_at], place)].append(place)
        return [Section(places, *figures) for figures, places in alike.items()]

    def _compared(self, table: Table, place: Place) -> tuple[Compared, ...]:
        """Every charge, and any other term with a charged price, such as one that includes VAT."""
        found = []
        for row in (row for row in table.rows if row.is_term):
            charged = [self.charged.of(self.contract_type, row.name, month, place) for month in self.months]
            if row.is_charge or any(price is not None for price in charged):
                figures = zip(self.months, row.values, charged, strict=True)
                found.append(Compared(row, tuple(compare(*month, self.profile.tolerance_percent) for month in figures)))
        return tuple(found)

    @cached_property
    def cap_sections(self) -> list[CapSection]:
        alike: dict[tuple[Decimal | None, tuple[Row, ...], tuple[Gap, ...]], list[Place]] = defaultdict(list)
        for section in self.sections:
            for place in (place for place in section.places if place.network):
                capped = monthly_table(self.prices, self.contract_type, place, self.months, capped=True)
                if moved := changed_by_cap(section.table, capped):
                    mix = find_mix(self.prices.inputs, place.network, self.prices.year)
                    alike[mix.gamma if mix else None, moved, capped.gaps].append(place)
        return [CapSection(places, *figures) for figures, places in alike.items()]

    @cached_property
    def quantities(self) -> dict[str, list[Decimal | None]]:
        """By charge and month, what the type's supply points give in the cells where they count."""
        sums: dict[str, dict[date, list[Decimal | None]]] = defaultdict(lambda: defaultdict(list))
        for driver in load_figures(self.position, self.months)[1] if any(t.quantity for t in self.terms) else ():
            counts = self.prices.inputs.included_network(driver.network, driver.month)
            if driver.points and driver.contract_type == self.contract_type and counts:
                sums[driver.charge][driver.month].append(
                    driver.quantity if self.prices.line(driver).has_quantity else None
                )
        return {charge: [total_if_whole(found[month]) for month in self.months] for charge, found in sums.items()}

    @property
    def gaps(self) -> list[Gap]:
        plain = (gap for section in self.sections for gap in section.table.gaps)
        return list(dict.fromkeys((*plain, *(gap for section in self.cap_sections for gap in section.gaps))))

    @property
    def comparisons(self) -> list[Comparison]:
        """The months in which both prices are known."""
        if self.contract_type not in self.charged.contract_types:
            return []
        every = (month for section in self.sections for term in section.compared for month in term.months)
        return [month for month in every if month.difference is not None]

    @property
    def flagged(self) -> list[Comparison]:
        return [month for month in self.comparisons if month.flagged]


def price_reports(position: Position, year: int) -> dict[str, PriceReport]:
    """One for each contract type. A report works out its figures when they are first read."""
    prices = ContractPrices(inputs_for(position, year), year)
    recorded = list(position.current(ChargedPrice).filter(month__year=year))
    profiles, charged, used = Profiles(position), ChargedPrices(recorded), places_in_use(position, year, year)
    for row in recorded:
        if row.network:
            used.setdefault(row.contract_type, []).append(Place(row.network, row.category))
    networks, categories = networks_in_service(prices.inputs, year), categories_in_force(prices.inputs, year)
    everywhere = [Place(network, category) for network in networks for category in categories]
    reports = {}
    for name in sorted(prices.contracts):
        places = sorted({place for place in used.get(name, ()) if place.network in networks})
        places = places or (everywhere if name in prices.by_cell else []) or [Place()]
        reports[name] = PriceReport(position, prices, profiles[name], places, charged)
    return reports
