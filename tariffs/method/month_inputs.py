"""Looks up what Art. 5 and 6 read in one month. What is missing raises `Incomplete`."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.method.boilers import GAS, Fuel
from tariffs.method.gas_bill import GasBill, GasUser, gas_bill
from tariffs.method.inputs import Category, DeclaredPrice, Inputs, Network
from tariffs.method.market import Schedule, market_gap
from tariffs.method.production_mix import Mix, find_mix, require_mix
from tariffs.method.sharing import Sharing, shared
from tariffs.method.trace import Gap, Incomplete


class TypicalUser(NamedTuple):
    """What a category changes in the gas bill of Art. 5.2."""

    excise_class: str = ""
    pays_gs: bool = False


class MonthInputs(Sharing):
    def __init__(self, inputs: Inputs, month: date) -> None:
        super().__init__()
        self.inputs, self.month = inputs, month
        self.rules = inputs.rules(month.year)
        self.readings = inputs.readings_of(month.year)
        self._first_alike: dict[Category, str] = {}

    def constants(self, symbols: list[str]) -> None:
        if lacking := [symbol for symbol in symbols if symbol not in self.rules.constants]:
            year = str(self.rules.provisional_from or self.rules.year)
            raise Incomplete(*(Gap("constant", symbol, year) for symbol in lacking))

    def category(self, code: str) -> Category:
        category = self.inputs.category(code, self.month)
        if category is None:
            raise LookupError(f"No category {code} in {self.month:%Y-%m}")
        return category

    @shared
    def alike(self, *codes: str) -> list[str]:
        """For each category, the first that differs from it in name alone, and so has the same avoided cost."""
        found = []
        for category in map(self.category, codes):
            nameless = category._replace(code="", name="", valid_from=None, id=0)
            kind = nameless if category.gas_vat_percent is None else category  # its own rate is cited from its row
            found.append(self._first_alike.setdefault(kind, category.code))
        return found

    def excise_class(self, category: str) -> str:
        return self.category(category).gas_excise if self.readings.excise_by_category(self.rules) else "civile"

    @shared
    def typical_user(self, category: str) -> TypicalUser:
        """Art. 5.2 names a domestic one; later rules go by category."""
        non_domestic = self.rules.excise_by_category and self.category(category).non_domestic
        return TypicalUser(self.excise_class(category), self.readings.include_gs or non_domestic)

    @shared
    def by_typical_user(self, *categories: str) -> list[list[str]]:
        groups: dict[TypicalUser, list[str]] = {}
        for category in dict.fromkeys(categories):
            groups.setdefault(self.typical_user(category), []).append(category)
        return list(groups.values())

    def gas_user(self, territory: str, excise_class: str) -> GasUser:
        return GasUser(
            self.inputs.territories[territory], self.rules["consumo"], excise_class, self.readings.include_gs
        )

    @shared
    def bill(self, territory: str, user: TypicalUser) -> GasBill:
        payer = self.gas_user(territory, user.excise_class)._replace(pays_gs=user.pays_gs)
        return gas_bill(payer, self.month, self.inputs.market, self.rules)

    def pcs(self, network: Network) -> Decimal:
        return (network.pcs_gj_smc if self.readings.local_pcs else None) or self.rules["PCS_rif"]

    def cpm_symbol(self, category: str) -> str:
        return "cpm_monte" if self.category(category).metering == "a monte" else "cpm_valle"

    @shared
    def national(self, series: str, user_class: str = "") -> tuple[Schedule, Decimal]:
        schedule = self.inputs.market.get(series, self.month, "", user_class)
        return schedule, schedule.flat(self.rules)

    def zone_and_class(self, series: str, territory: str, category: str) -> tuple[str, str]:
        if series == "IVA_CALORE":
            return "", self.category(category).heat_vat
        return self.gas_user(territory, self.excise_class(category)).zone_and_class(series)

    @shared
    def published(self, series: str, territory: str, category: str) -> tuple[Schedule, Decimal]:
        place = (series, self.month, *self.zone_and_class(series, territory, category))
        schedule = self.inputs.market.get(*place)
        if not schedule.reaches(self.rules["consumo"]):
            raise Incomplete(market_gap(*place))
        return schedule, schedule.rate(self.rules)

    def declared(self, network: Network, kind: str, excise_class: str = "") -> DeclaredPrice | None:
        prices, key = self.inputs.declared_prices, (network.code, self.month, kind)
        return prices.get((*key, excise_class)) or prices.get((*key, "")) if prices else None

    def quotation(self, fuel: Fuel, network: Network) -> tuple[Schedule | DeclaredPrice, Decimal]:
        declared = self.declared(network, fuel.code)
        return (declared, declared.value) if declared else self.national(fuel.series)

    def fuel_vat(self, fuel: Fuel, code: str) -> tuple[Schedule | Category, Decimal]:
        category = self.category(code)
        if fuel is GAS and self.readings.category_gas_vat and category.gas_vat_percent is not None:
            return category, category.gas_vat_percent
        return self.national(fuel.vat_series)

    @shared
    def mix(self, network: str) -> Mix:
        return require_mix(find_mix(self.inputs, network, self.month.year), network, self.month.year)

    def emissions(self, network: str) -> tuple[Mix, Decimal]:
        mix = self.mix(network)
        if mix.origin.emissions_kg_mwh is None:
            raise Incomplete(Gap("emissions", network, str(self.month.year - 1)))
        return mix, mix.origin.emissions_kg_mwh
