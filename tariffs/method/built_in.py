"""The built-in formulas of Art. 5.1 and 6.1 in the formula language: where an administrator starts from."""

from tariffs.method.boilers import FUELS, GAS, OIL, Fuel
from tariffs.method.rules import GAS_AREA, FormulaRow, Rules


def built_in_rows(rules: Rules, area: str) -> list[FormulaRow]:
    """Recorded as they are, they change no figure."""
    fuel = GAS if area == GAS_AREA else FUELS[rules.fuel_without_gas]
    ceiling, environment = _ceiling(fuel, rules), _environment(fuel, rules)
    price = "GJ_MWh * Pg" if fuel is GAS else fuel.price if ceiling else fuel.series
    added = " + ".join([fuel.maintenance, *(row.name for row in environment)])
    return [
        *ceiling,
        FormulaRow("combustibile", f"{price} / ({fuel.calorific_value} * {fuel.efficiency})", "€/MWh", fuel.article),
        FormulaRow(fuel.vat_ratio, f"(100 + {fuel.vat_series}) / (100 + IVA_CALORE)", "", fuel.vat_article),
        *environment,
        FormulaRow("CE", f"(combustibile * {fuel.vat_ratio} + {added}) * cpm", "€/MWh", fuel.article),
    ]


def _ceiling(fuel: Fuel, rules: Rules) -> list[FormulaRow]:
    if fuel is not OIL or "Po_max" not in rules.constants:
        return []
    weight = "peso_o" if "peso_o" in rules.constants else "gamma"
    formula = f"{weight} * GASOLIO + (1 - {weight}) * min(GASOLIO; Po_max)"
    return [FormulaRow(fuel.price, formula, fuel.price_unit, "6.2")]


def _environment(fuel: Fuel, rules: Rules) -> list[FormulaRow]:
    if not (fuel is OIL or (fuel is GAS and "eg" in rules.constants)):
        return []
    term, boiler, damage, ceiling, floor = fuel.environment
    formula = f"min(({boiler} - e_TLR) * {damage}; {ceiling})"
    return [
        FormulaRow(term, f"max({formula}; {floor})" if floor in rules.constants else formula, "€/MWh", fuel.article)
    ]
