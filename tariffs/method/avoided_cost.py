"""Art. 5 and 6: the avoided cost of a network, category and month, in the order of the text."""

from decimal import localcontext

from tariffs.method import articles
from tariffs.method.arithmetic import EXACT
from tariffs.method.boilers import FUELS, GAS, OIL, Boiler, DeclaredGasPrice, Environment, Fuel, GasPrice, QuotedPrice
from tariffs.method.costs import Cost, UserTerms
from tariffs.method.gas_bill import GasBill
from tariffs.method.inputs import Network
from tariffs.method.month_inputs import MonthInputs, TypicalUser
from tariffs.method.own_formula import work_out
from tariffs.method.rules import GAS_AREA, required_in
from tariffs.method.sharing import shared, together
from tariffs.method.trace import Incomplete


def _cost(boiler: Boiler, terms: UserTerms) -> Cost:
    value = articles.avoided_cost_eur_mwh(boiler.fuel_eur_mwh, terms.vat_ratio, boiler.added_eur_mwh, terms.cpm)
    return tuple.__new__(Cost, (value, boiler, terms, (), None))  # twice as quick as `Cost(...)`


class MonthCosts(MonthInputs):
    def cost(self, network: Network, category: str) -> Cost:
        return self.costs(network, [category])[0]

    def costs(self, network: Network, categories: list[str]) -> list[Cost]:
        """Categories with the same typical user have the same boiler, and differ only in their `user_terms`."""
        kinds, found = self.alike(*categories), {}
        with localcontext(EXACT):
            for same_user in self.by_typical_user(*kinds):
                boiler = None
                for category in same_user:
                    try:
                        if boiler:
                            found[category] = _cost(boiler, self.user_terms(boiler.fuel.code, category))
                        else:
                            found[category] = self.avoided_cost(network, category)
                            boiler = found[category].boiler
                    except Incomplete as lack:
                        found[category] = Cost(None, gaps=tuple(dict.fromkeys(lack.gaps)))
        return [found[category] for category in kinds]

    def avoided_cost(self, network: Network, category: str) -> Cost:
        """Art. 5.1 and 6.1, unless the year's rules have a formula of their own for this kind of area."""
        if formula := self.rules.formulas.get(network.area):
            worked = work_out(formula, self, network, category, self.gas_price)
            return Cost(worked.eur_mwh, own=worked)
        fuel = GAS if network.area == GAS_AREA else FUELS[self.rules.fuel_without_gas]
        boiler, terms = together(
            lambda: self.gas_boiler(network, self.typical_user(category)) if fuel is GAS else self.fuel_boiler(network),
            lambda: self.user_terms(fuel.code, category),
        )
        return _cost(boiler, terms)

    def gas_boiler(self, network: Network, user: TypicalUser) -> Boiler:
        """Art. 5.1: the gas, its maintenance and, from 2025, the environmental term."""
        price, environment = together(lambda: self.gas_price(network, user), lambda: self.environment(GAS, network))
        return Boiler.of(GAS, self.rules, price, articles.gas_heat_eur_mwh(price.value, self.rules), environment)

    @shared
    def gas_price(self, network: Network, user: TypicalUser) -> GasPrice | DeclaredGasPrice:
        """Art. 5.2 and 5.3: CMEM under its ceiling, and the rest of the typical user's bill."""
        if finished := self.declared(network, "gas", user.excise_class):
            return DeclaredGasPrice(finished.value, finished)
        wholesale, others, mix = together(
            lambda: self.national("CMEM"),
            lambda: self.declared(network, "other_components", user.excise_class) or self.bill(network.territory, user),
            lambda: self.mix(network.code),  # Art. 5.4
        )
        schedule, cmem = wholesale
        capped, pcs = articles.blended_with_ceiling(cmem, self.rules["CMEM_max"], mix.gamma), self.pcs(network)
        rest = others.others_eur_gj(pcs) if isinstance(others, GasBill) else others.value
        return GasPrice(capped + rest, network, schedule, cmem, mix, capped, others, rest, pcs)

    @shared
    def user_terms(self, fuel_code: str, category: str) -> UserTerms:
        """Art. 5.5 and 6.3: the ratio of the two VAT rates. With it goes the `cpm` of Art. 5.1 and 6.1."""
        fuel, cpm = FUELS[fuel_code], self.cpm_symbol(category)
        fuel_vat, heat_vat = together(
            lambda: self.fuel_vat(fuel, category),
            lambda: self.national("IVA_CALORE", self.category(category).heat_vat),
        )
        ratio = articles.vat_ratio(fuel_vat[1], heat_vat[1])
        user = self.typical_user(category) if fuel is GAS else TypicalUser()
        return UserTerms(fuel, user.excise_class, *fuel_vat, *heat_vat, ratio, cpm, self.rules[cpm], user.pays_gs)

    @shared
    def fuel_boiler(self, network: Network) -> Boiler:
        """Art. 6.1: pellet or, from 2025, heating oil."""
        rules, fuel = self.rules, FUELS[self.rules.fuel_without_gas]
        _known, price, environment = together(
            lambda: self.constants(required_in("oil" if fuel is OIL else "pellet")),
            lambda: self.fuel_price(fuel, network),
            lambda: None if rules.lacks("oil") else self.environment(fuel, network),
        )
        heat = articles.fuel_heat_eur_mwh(price.value, rules[fuel.calorific_value], rules[fuel.efficiency])
        return Boiler.of(fuel, rules, price, heat, environment)

    def fuel_price(self, fuel: Fuel, network: Network) -> QuotedPrice:
        """Art. 6.2. Heating oil may have a ceiling, blended by a weight of its own or else by γ."""
        quotation, quoted = self.quotation(fuel, network)
        ceiling = self.rules.get("Po_max") if fuel is OIL else None
        if ceiling is None:
            return QuotedPrice(quoted, fuel, quotation, quoted)
        mix = None if "peso_o" in self.rules.constants else self.mix(network.code)
        weight = mix.gamma if mix else self.rules["peso_o"]
        return QuotedPrice(articles.blended_with_ceiling(quoted, ceiling, weight), fuel, quotation, quoted, weight, mix)

    def environment(self, fuel: Fuel, network: Network) -> Environment | None:
        """Deliberation 597/2024: the CO₂ that the network saves on the boiler's."""
        rules = self.rules
        if not fuel.environment or fuel.environment[1] not in rules.constants:
            return None
        _term, boiler, damage, ceiling, floor = fuel.environment
        mix, emissions = self.emissions(network.code)
        value = articles.environmental_term_eur_mwh(
            rules[boiler], emissions, rules[damage], rules[ceiling], rules.get(floor)
        )
        return Environment(value, mix, emissions)
