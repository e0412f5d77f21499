"""Invented networks on the shipped values, for the back-test."""

from datetime import date
from decimal import Decimal

from registers.months import months_of
from tariffs import shipped
from tariffs.method.inputs import Category, Inputs, Network, Production, Territory, Volume
from tariffs.method.market import Market

_TERRITORIES = (
    Territory("Piemonte", "Nord occidentale", "ordinaria"),
    Territory("Lombardia", "Nord orientale", "ordinaria"),
    Territory("Toscana", "Centrale", "ordinaria"),
    Territory("Puglia", "Centro-sud orientale", "Mezzogiorno"),
    Territory("Lazio", "Centro-sud occidentale", "ordinaria"),
    Territory("Sicilia", "Meridionale", "Mezzogiorno"),
)
_GAS_SHARES = (10, 100)  # γ in percent: the gas ceiling damps the first, and leaves the second whole
_HEAT_MWH = (190, 160, 130, 70, 25, 15, 10, 10, 15, 65, 130, 180)  # by month
_CATEGORIES = {
    Category("DOM", "", "agevolata", "civile", "a monte"): Decimal(3),
    Category("IND", "", "ordinaria", "industriale", "a monte"): Decimal(1),
}


def sample() -> tuple[Inputs, list[Volume]]:
    """Two gas networks in each gas area but Sardegna, in every year that has a rule set."""
    rule_sets = shipped.rule_sets()
    territories = {territory.name: territory for territory in _TERRITORIES}
    inputs = Inputs(rule_sets, Market(shipped.schedules()), territories)
    inputs.categories = {category.code: [category] for category in _CATEGORIES}
    for name in territories:
        for share in _GAS_SHARES:
            code = f"{name} {share}"
            inputs.networks[code] = [Network(code, code, name, "metanizzata", date(min(rule_sets), 1, 1))]
            for year in rule_sets:
                mix = Production(code, year - 1, Decimal(share), Decimal(100), Decimal(150))
                inputs.production[code, year - 1] = mix
    volumes = [
        Volume(code, category.code, month, heat * weight, Decimal(0))
        for year in rule_sets
        for month, heat in zip(months_of(year), _HEAT_MWH, strict=True)
        for code in inputs.networks
        for category, weight in _CATEGORIES.items()
    ]
    return inputs, volumes
