"""Art. 5 and 6: the avoided cost of a network, category and month."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, localcontext
from typing import Any, NamedTuple, TypeVar

from registers.messages import gettext_noop as _
from tariffs.method import articles
from tariffs.method.arithmetic import EXACT
from tariffs.method.boilers import (
    FUELS,
    GAS,
    OIL,
    Boiler,
    DeclaredGasPrice,
    Environment,
    Fuel,
    GasPrice,
    Price,
    QuotedPrice,
)
from tariffs.method.gas_bill import GasBill, GasUser, gas_bill
from tariffs.method.inputs import Category, DeclaredPrice, Inputs, Network
from tariffs.method.market import Schedule
from tariffs.method.production_mix import Mix, find_mix, require_mix
from tariffs.method.rules import Rules
from tariffs.method.trace import Gap, Incomplete, Step

T = TypeVar("T")
Gaps = tuple[Gap, ...]


@dataclass(frozen=True, eq=False)
class UserTerms:
    """What a category brings to the formula. Categories that bring the same share one."""

    fuel: Fuel
    excise_class: str
    fuel_vat: Schedule | Category  # the category, where it carries its own rate
    fuel_vat_percent: Decimal
    heat_vat: Schedule
    heat_vat_percent: Decimal
    vat_ratio: Decimal
    cpm_symbol: str
    cpm: Decimal
    pays_gs: bool = False

    def steps(self, rules: Rules) -> list[Step]:
        fuel, article = self.fuel, self.fuel.vat_article
        if isinstance(self.fuel_vat, Schedule):
            fuel_vat = self.fuel_vat.step(self.fuel_vat_percent, "%", article)
        else:
            fact = ("registers.category", self.fuel_vat.id)
            fuel_vat = Step("IVA_GAS", _("IVA sul gas"), self.fuel_vat_percent, "%", article, "operator", fact=fact)
        formula = f"(1 + {fuel.vat_series}) / (1 + IVA_CALORE)"
        return [
            fuel_vat,
            self.heat_vat.step(self.heat_vat_percent, "%", article),
            Step(fuel.vat_ratio, _("Perequazione tra le aliquote IVA"), self.vat_ratio, "", article, formula=formula),
            rules.steps(self.cpm_symbol)[0]._replace(symbol="cpm"),
        ]


class Cost(NamedTuple):
    """Either `eur_mwh` with what gave it, or `gaps`."""

    eur_mwh: Decimal | None
    boiler: Boiler | None = None
    terms: UserTerms | None = None
    gaps: Gaps = ()

    def steps(self) -> list[Step]:
        """From the published values to CE, with every parameter used (Art. 9.1c)."""
        if self.eur_mwh is None or self.boiler is None or self.terms is None:
            return []
        fuel = self.boiler.fuel
        added = " + ".join([fuel.maintenance, *(fuel.environment[:1] if self.boiler.environment else ())])
        formula = f"(combustibile × {fuel.vat_ratio} + {added}) × cpm"
        return [
            *self.boiler.steps(),
            *self.terms.steps(self.boiler.rules),
            Step("CE", _("Costo evitato"), self.eur_mwh, "€/MWh", fuel.article, formula=formula),
        ]


def attempt(gaps: list[Gap], work: Callable[..., T], *arguments: Any) -> T | None:
    """Carries on past a missing input, so that one pass names them all."""
    try:
        return work(*arguments)
    except Incomplete as lack:
        gaps += lack.gaps
        return None


class MonthCosts:
    """The avoided costs of one month. What several networks or categories share is worked out once."""

    def __init__(self, inputs: Inputs, month: date) -> None:
        self.inputs, self.month = inputs, month
        self.rules = inputs.rules(month.year)
        self.readings = inputs.readings_of(month.year)
        self._shared: dict[tuple[Any, ...], tuple[Any, Gaps]] = {}
        self._alike: dict[tuple[Any, ...], UserTerms] = {}

    def cost(self, network: Network, category: str) -> Cost:
        return self.costs(network, [category])[0]

    def costs(self, network: Network, categories: list[str]) -> list[Cost]:
        fuel = GAS if network.area == "metanizzata" else FUELS[self.rules.fuel_without_gas]
        boilers: dict[tuple[str, bool], tuple[Boiler | None, list[Gap]]] = {}
        known: dict[UserTerms | None, Cost] = {}
        found = []
        with localcontext(EXACT):
            for category in categories:
                terms, lacking = self._once(self._terms, fuel.code, category)
                cost = known.get(terms) if terms else None
                if cost is None:
                    user = (terms.excise_class, terms.pays_gs) if terms else self._typical_user(fuel, category)
                    if user not in boilers:
                        gaps: list[Gap] = []
                        boilers[user] = self._boiler(fuel, network, *user, gaps), gaps
                    boiler, gaps = boilers[user]
                    cost = known[terms] = self._cost(boiler, terms, (*gaps, *lacking))
                found.append(cost)
        return found

    @staticmethod
    def _cost(boiler: Boiler | None, terms: UserTerms | None, gaps: Gaps) -> Cost:
        if boiler is None or terms is None:
            return Cost(None, gaps=tuple(dict.fromkeys(gaps)))
        value = articles.avoided_cost_eur_mwh(boiler.fuel_eur_mwh, terms.vat_ratio, boiler.added_eur_mwh, terms.cpm)
        return Cost(value, boiler, terms)

    def _once(self, work: Callable[..., T], *arguments: Any) -> tuple[T | None, Gaps]:
        key = (work.__name__, *arguments)
        if key not in self._shared:
            gaps: list[Gap] = []
            self._shared[key] = attempt(gaps, work, *arguments), tuple(gaps)
        return self._shared[key]

    def _category(self, code: str) -> Category:
        category = self.inputs.category(code, self.month)
        if category is None:
            raise LookupError(f"No category {code} in {self.month:%Y-%m}")
        return category

    def excise_class(self, category: str) -> str:
        return self._category(category).gas_excise if self.readings.excise_by_category(self.rules) else "civile"

    def _typical_user(self, fuel: Fuel, category: str) -> tuple[str, bool]:
        """Its excise class and whether it pays GS. Art. 5.2 names a domestic one; later rules go by category."""
        if fuel is not GAS:
            return "", False
        non_domestic = self.rules.excise_by_category and self._category(category).non_domestic
        return self.excise_class(category), self.readings.include_gs or non_domestic

    def _terms(self, fuel_code: str, code: str) -> UserTerms:
        fuel, category, market = FUELS[fuel_code], self._category(code), self.inputs.market
        own_rate = category.gas_vat_percent if fuel is GAS and self.readings.category_gas_vat else None
        gaps: list[Gap] = []
        published = None if own_rate is not None else attempt(gaps, market.get, fuel.vat_series, self.month)
        heat_vat = attempt(gaps, market.get, "IVA_CALORE", self.month, "", category.heat_vat)
        fuel_percent = published.flat(self.rules) if published else own_rate
        if fuel_percent is None or heat_vat is None:
            raise Incomplete(*gaps)
        heat_percent = heat_vat.flat(self.rules)
        ratio = articles.vat_ratio(fuel_percent, heat_percent)
        cpm = "cpm_monte" if category.metering == "a monte" else "cpm_valle"
        (excise_class, pays_gs), fuel_vat = self._typical_user(fuel, code), published or category
        terms = UserTerms(
            fuel, excise_class, fuel_vat, fuel_percent, heat_vat, heat_percent, ratio, cpm, self.rules[cpm], pays_gs
        )
        return self._alike.setdefault((fuel.code, excise_class, pays_gs, fuel_vat, heat_vat, cpm), terms)

    def _boiler(self, fuel: Fuel, network: Network, excise_class: str, pays_gs: bool, gaps: list[Gap]) -> Boiler | None:
        rules = self.rules
        if fuel is not GAS:
            lacking = rules.lacks("oil" if fuel is OIL else "pellet")
            gaps += [Gap("constant", symbol, str(rules.year)) for symbol in lacking]
        has_constants = not gaps
        price: Price | None
        if fuel is GAS:
            price = attempt(gaps, self._gas_price, network, excise_class, pays_gs)
        else:
            price = attempt(gaps, self._quoted_price, fuel, network)
        environment = attempt(gaps, self._environment, fuel, network.code) if has_constants else None
        if gaps or price is None:
            return None
        if fuel is GAS:
            heat = articles.gas_heat_eur_mwh(price.value, rules)
        else:
            heat = articles.fuel_heat_eur_mwh(price.value, rules[fuel.calorific_value], rules[fuel.efficiency])
        added = rules[fuel.maintenance] + environment.value if environment else rules[fuel.maintenance]
        return Boiler(fuel, rules, price, heat, environment, added)

    def _declared(self, network: Network, kind: str, excise_class: str = "") -> DeclaredPrice | None:
        prices, key = self.inputs.declared_prices, (network.code, self.month, kind)
        return prices.get((*key, excise_class)) or prices.get((*key, "")) if prices else None

    def _mix(self, network: str) -> Mix:
        return require_mix(find_mix(self.inputs, network, self.month.year), network, self.month.year)

    def _cmem(self) -> tuple[Schedule, Decimal]:
        schedule = self.inputs.market.get("CMEM", self.month)
        return schedule, schedule.flat(self.rules)

    def gas_user(self, territory: str, excise_class: str) -> GasUser:
        return GasUser(
            self.inputs.territories[territory], self.rules["consumo"], excise_class, self.readings.include_gs
        )

    def _bill(self, territory: str, excise_class: str, pays_gs: bool) -> GasBill:
        user = self.gas_user(territory, excise_class)._replace(pays_gs=pays_gs)
        return gas_bill(user, self.month, self.inputs.market, self.rules)

    def _gas_price(self, network: Network, excise_class: str, pays_gs: bool) -> GasPrice | DeclaredGasPrice:
        if finished := self._declared(network, "gas", excise_class):
            return DeclaredGasPrice(finished.value, finished)
        wholesale, no_cmem = self._once(self._cmem)
        mix, no_mix = self._once(self._mix, network.code)
        others: GasBill | DeclaredPrice | None = self._declared(network, "other_components", excise_class)
        no_bill: Gaps = ()
        if others is None:
            others, no_bill = self._once(self._bill, network.territory, excise_class, pays_gs)
        if wholesale is None or mix is None or others is None:
            raise Incomplete(*no_cmem, *no_bill, *no_mix)
        schedule, cmem = wholesale
        pcs = (network.pcs_gj_smc if self.readings.local_pcs else None) or self.rules["PCS_rif"]
        capped = articles.blended_with_ceiling(cmem, self.rules["CMEM_max"], mix.gamma)
        rest = others.others_eur_gj(pcs) if isinstance(others, GasBill) else others.value
        return GasPrice(capped + rest, network, schedule, cmem, mix, capped, others, rest, pcs)

    def _quoted_price(self, fuel: Fuel, network: Network) -> QuotedPrice:
        quotation = self._declared(network, fuel.code) or self.inputs.market.get(fuel.series, self.month)
        quoted = quotation.flat(self.rules) if isinstance(quotation, Schedule) else quotation.value
        ceiling = self.rules.get("Po_max") if fuel is OIL else None
        if ceiling is None:
            return QuotedPrice(quoted, fuel, quotation, quoted)
        mix = None if "peso_o" in self.rules.constants else self._mix(network.code)
        weight = mix.gamma if mix else self.rules["peso_o"]
        return QuotedPrice(articles.blended_with_ceiling(quoted, ceiling, weight), fuel, quotation, quoted, weight, mix)

    def _environment(self, fuel: Fuel, network: str) -> Environment | None:
        if not fuel.environment or fuel.environment[1] not in self.rules.constants:
            return None
        mix, lacking = self._once(self._mix, network)
        if mix is None:
            raise Incomplete(*lacking)
        emissions = mix.origin.emissions_kg_mwh
        if emissions is None:
            raise Incomplete(Gap("emissions", network, str(self.month.year - 1)))
        _term, boiler, damage, ceiling, floor = fuel.environment
        rules = self.rules
        value = articles.environmental_term_eur_mwh(
            rules[boiler], emissions, rules[damage], rules[ceiling], rules.get(floor)
        )
        return Environment(value, mix, emissions)
