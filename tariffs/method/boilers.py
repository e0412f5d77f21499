"""What heat would have cost from the user's own boiler, before the VAT ratio and `cpm` (Art. 5 and 6).

A boiler holds each intermediate value of its calculation, and `steps` lays them out: nothing is worked out twice.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar, NamedTuple, Self

from registers.messages import gettext_noop as _
from tariffs.method.gas_bill import GasBill
from tariffs.method.inputs import Category, DeclaredPrice, Network
from tariffs.method.market import Schedule
from tariffs.method.production_mix import Mix
from tariffs.method.rules import Rules
from tariffs.method.trace import Step

_GAS_PRICE = _("Prezzo del gas per l’utente tipo")
_FUEL_PRICE = _("Prezzo del combustibile, IVA esclusa")
_OTHERS = _("Altre componenti e imposte")


class Fuel(NamedTuple):
    """The symbols under which a fuel's figures stand in the rule set, the market and the derivation."""

    code: str
    article: str
    price: str
    price_unit: str
    series: str
    vat_series: str
    vat_ratio: str
    vat_article: str
    maintenance: str
    calorific_value: str
    efficiency: str
    environment: tuple[str, ...] = ()  # the term; the boiler's emissions, damage, ceiling and floor


GAS = Fuel(
    "gas", "5.1", "Pg", "€/GJ", "CMEM", "IVA_GAS", "tg", "5.5", "cg", "kg", "eta_g",
    ("ag", "eg", "D_CO2", "ag_max", "ag_min"),
)  # fmt: skip
PELLET = Fuel("pellet", "6.1", "Pp", "€/t", "PELLET", "IVA_PELLET", "tp", "6.3", "cp", "PCI_p", "eta_p")
OIL = Fuel(
    "oil", "6.1", "Po", "€/1000 l", "GASOLIO", "IVA_GASOLIO", "to", "6.3", "co", "PCI_o", "eta_o",
    ("ao", "eo", "D_CO2_o", "ao_max", "ao_min"),
)  # fmt: skip
FUELS = {fuel.code: fuel for fuel in (GAS, PELLET, OIL)}


def _declared_step(declared: DeclaredPrice, symbol: str, label: str, unit: str, article: str) -> Step:
    fact = ("tariffs.declaredprice", declared.id)
    return Step(symbol, label, declared.value, unit, article, "declared", source=declared.source, fact=fact)


def quotation_step(fuel: Fuel, quotation: Schedule | DeclaredPrice, value: Decimal) -> Step:
    if isinstance(quotation, DeclaredPrice):
        return _declared_step(quotation, fuel.series, _FUEL_PRICE, fuel.price_unit, "6.2")
    return quotation.step(value, fuel.price_unit, "6.2")


def gas_vat_step(category: Category, percent: Decimal) -> Step:
    fact = ("registers.category", category.id)
    return Step(GAS.vat_series, _("IVA sul gas"), percent, "%", GAS.vat_article, "operator", fact=fact)


@dataclass(slots=True, eq=False)
class DeclaredGasPrice:
    value: Decimal
    declared: DeclaredPrice

    def steps(self, rules: Rules) -> list[Step]:
        return [_declared_step(self.declared, "Pg", _GAS_PRICE, "€/GJ", "5.2")]


@dataclass(slots=True, eq=False)
class GasPrice:
    """Art. 5.2 and 5.3."""

    value: Decimal
    network: Network
    cmem: Schedule
    cmem_eur_gj: Decimal
    mix: Mix
    capped_cmem_eur_gj: Decimal
    others: GasBill | DeclaredPrice
    others_eur_gj: Decimal
    pcs_gj_smc: Decimal

    FORMULA: ClassVar = "γ × CMEM + (1 − γ) × min(CMEM; CMEM_max)"

    def steps(self, rules: Rules) -> list[Step]:
        capped = _("Materia prima gas dopo il tetto")
        return [
            *rules.steps("PCS_rif"),
            self.cmem.step(self.cmem_eur_gj, "€/GJ", "5.3"),
            *self.mix.gamma_steps(),
            *rules.steps("CMEM_max"),
            Step("C'MEM", capped, self.capped_cmem_eur_gj, "€/GJ", "5.3", formula=self.FORMULA),
            *self._other_steps(rules),
            Step("Pg", _GAS_PRICE, self.value, "€/GJ", "5.2", formula="C'MEM + altre"),
        ]

    def _other_steps(self, rules: Rules) -> list[Step]:
        if isinstance(self.others, DeclaredPrice):
            return [_declared_step(self.others, "altre", _OTHERS, "€/GJ", "5.2")]
        pcs = Step("PCS", _("Potere calorifico superiore locale"), self.pcs_gj_smc, "GJ/Smc", "5.2", formula="PCS_rif")
        if self.pcs_gj_smc == self.network.pcs_gj_smc:
            pcs = pcs._replace(origin="operator", formula="", fact=("registers.network", self.network.id))
        yearly = " + ".join(line.schedule.series for line in self.others.lines if not line.per_gj)
        per_gj = " + ".join(line.schedule.series for line in self.others.lines if line.per_gj)
        return [
            *rules.steps("consumo"),
            *self.others.steps(),
            Step(
                "quote", _("Quote fisse, variabili e imposte"), self.others.yearly_eur, "€/anno", "5.2", formula=yearly
            ),
            pcs,
            Step("altre", _OTHERS, self.others_eur_gj, "€/GJ", "5.2", formula=f"{per_gj} + quote / (consumo × PCS)"),
        ]


@dataclass(slots=True, eq=False)
class QuotedPrice:
    """Art. 6.2: pellet or heating oil, as published or declared. Only oil can have a ceiling."""

    value: Decimal
    fuel: Fuel
    quotation: Schedule | DeclaredPrice
    quoted: Decimal
    weight: Decimal | None = None  # set where a ceiling applies
    mix: Mix | None = None  # set where γ is that weight

    def steps(self, rules: Rules) -> list[Step]:
        fuel = self.fuel
        steps, formula = [quotation_step(fuel, self.quotation, self.quoted)], fuel.series
        if self.weight is not None:
            steps += rules.steps("Po_max", "peso_o") + (self.mix.gamma_steps() if self.mix else [])
            weight = "γ" if self.mix else "peso_o"
            formula = f"{weight} × {fuel.series} + (1 − {weight}) × min({fuel.series}; Po_max)"
        return [*steps, Step(fuel.price, _FUEL_PRICE, self.value, fuel.price_unit, "6.2", formula=formula)]


Price = GasPrice | DeclaredGasPrice | QuotedPrice


class Environment(NamedTuple):
    value: Decimal
    mix: Mix
    emissions_kg_mwh: Decimal


@dataclass(slots=True, eq=False)
class Boiler:
    """Shared by every category of a network and month that has the same excise class."""

    fuel: Fuel
    rules: Rules
    price: Price
    fuel_eur_mwh: Decimal
    environment: Environment | None
    added_eur_mwh: Decimal  # maintenance and the environmental term

    @classmethod
    def of(cls, fuel: Fuel, rules: Rules, price: Price, heat: Decimal, environment: Environment | None) -> Self:
        added = rules[fuel.maintenance] + environment.value if environment else rules[fuel.maintenance]
        return cls(fuel, rules, price, heat, environment, added)

    def steps(self) -> list[Step]:
        fuel, rules = self.fuel, self.rules
        conversion = ["GJ_MWh"] if fuel is GAS else []
        formula = f"{' × '.join([*conversion, fuel.price])} / ({fuel.calorific_value} × {fuel.efficiency})"
        label = _("Combustibile per un MWh di calore")
        return [
            *self.price.steps(rules),
            *rules.steps(*conversion, fuel.calorific_value, fuel.efficiency),
            Step("combustibile", label, self.fuel_eur_mwh, "€/MWh", fuel.article, formula=formula),
            *rules.steps(fuel.maintenance),
            *self._environment_steps(),
        ]

    def _environment_steps(self) -> list[Step]:
        if self.environment is None:
            return []
        term, boiler, damage, ceiling, floor = self.fuel.environment
        formula = f"min(({boiler} − e_TLR) × {damage}; {ceiling})"
        if floor in self.rules.constants:
            formula = f"max({formula}; {floor})"
        return [
            self.environment.mix.emissions_step(self.environment.emissions_kg_mwh),
            *self.rules.steps(boiler, damage, ceiling, floor),
            Step(term, _("Componente ambientale"), self.environment.value, "€/MWh", self.fuel.article, formula=formula),
        ]
