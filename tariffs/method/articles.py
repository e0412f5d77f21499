"""One function for each formula of the regulation. Every constant comes from the rule set."""

from decimal import Decimal

from tariffs.method.arithmetic import CE_PLACES, CENT_PLACES, ONE, PERCENT, round_half_up, to_cents
from tariffs.method.rules import Rules
from tariffs.method.series import in_base_unit

RAW_GAS_UNITS = ("€/MWh", "€/GJ", "€/Smc", "c€/Smc")


def in_scope(power_mw: Decimal, rules: Rules) -> bool:
    """Art. 2.2."""
    return power_mw > rules["P_min"]


def cell_cap_eur(avoided_cost_eur_mwh: Decimal, heat_mwh: Decimal) -> Decimal:
    """Art. 4.1: one term of the sum."""
    return to_cents(avoided_cost_eur_mwh * heat_mwh)


def gas_heat_eur_mwh(gas_price_eur_gj: Decimal, rules: Rules) -> Decimal:
    """Art. 5.1: the gas that a boiler burns for one MWh."""
    return rules["GJ_MWh"] * gas_price_eur_gj / (rules["kg"] * rules["eta_g"])


def fuel_heat_eur_mwh(price: Decimal, calorific_value: Decimal, efficiency: Decimal) -> Decimal:
    """Art. 6.1: the same for pellet or heating oil."""
    return price / (calorific_value * efficiency)


def avoided_cost_eur_mwh(fuel_eur_mwh: Decimal, vat_ratio: Decimal, added_eur_mwh: Decimal, cpm: Decimal) -> Decimal:
    """Art. 5.1 and 6.1. Maintenance and the environmental term are added inside `cpm`, outside the VAT ratio."""
    return round_half_up((fuel_eur_mwh * vat_ratio + added_eur_mwh) * cpm, CE_PLACES)


def blended_with_ceiling(price: Decimal, ceiling: Decimal, weight: Decimal) -> Decimal:
    """Art. 5.3 and 7.2: only the share not made from gas is held to the ceiling."""
    return price if price <= ceiling else weight * price + (ONE - weight) * ceiling


def gamma(gas_mwh: Decimal, total_mwh: Decimal) -> Decimal:
    """Art. 5.4."""
    return gas_mwh / total_mwh


def vat_ratio(fuel_vat_percent: Decimal, heat_vat_percent: Decimal) -> Decimal:
    """Art. 5.5 and 6.3."""
    return (PERCENT + fuel_vat_percent) / (PERCENT + heat_vat_percent)


def environmental_term_eur_mwh(
    boiler_kg_mwh: Decimal, network_kg_mwh: Decimal, damage_eur_kg: Decimal, ceiling: Decimal, floor: Decimal | None
) -> Decimal:
    """Deliberation 597/2024."""
    term = min((boiler_kg_mwh - network_kg_mwh) * damage_eur_kg, ceiling)
    return term if floor is None else max(term, floor)


def safeguard_cap_eur(weighted_conventional_revenue_eur: Decimal) -> Decimal:
    """Art. 7.1, from the sum of each network's R' times its coefficient."""
    return round_half_up(weighted_conventional_revenue_eur, CENT_PLACES)


def raw_gas_ceiling(unit: str, rules: Rules) -> Decimal:
    """Art. 7.2 and 7.3, in the quotation's own unit."""
    factor, base = in_base_unit(ONE, unit)
    if base == "€/MWh":
        return rules["pmpg_max"]
    per_gj = rules["pmpg_max"] / rules["GJ_MWh"]
    return per_gj if base == "€/GJ" else per_gj * rules["PCS_salvaguardia"] / factor


def old_prices_may_stay(ante_revenue_eur: Decimal, network_cap_eur: Decimal) -> bool:
    """Art. 8.1."""
    return ante_revenue_eur <= network_cap_eur


def cmem_is_exceptional(cmem_eur_gj: Decimal, rules: Rules) -> bool:
    """Art. 12.1."""
    return cmem_eur_gj > rules["CMEM_allerta"]
