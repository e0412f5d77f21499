"""A rule set's constants, arranged for reading."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from tariffs.method.own_formula import plan_of
from tariffs.method.rules import DEFINITIONS, OTHER_AREA, STATUSES, Constant, Definition, Group, Rules

GROUP_TITLES: dict[Group, Any] = {
    "general": _("Generali"),
    "gas": _("Aree metanizzate: gas"),
    "environment": _("Componente ambientale del gas"),
    "pellet": _("Aree non metanizzate: pellet"),
    "oil": _("Aree non metanizzate: gasolio"),
    "safeguard": _("Clausola di salvaguardia"),
}


class Listed(NamedTuple):
    symbol: str
    definition: Definition
    constant: Constant | None  # `None`: needed, and still to enter

    @property
    def status(self) -> str:
        return STATUSES[self.constant.status] if self.constant else ""


def lacking(rules: Rules) -> list[str]:
    """What may be left for later: the constants of the fuel used without gas, and those that a formula reads."""
    read = (name for formula in rules.formulas.values() for name in plan_of(formula.rows).outside)
    fuel = [] if OTHER_AREA in rules.formulas else rules.lacks("oil" if rules.fuel_without_gas == "oil" else "pellet")
    return list(dict.fromkeys([*fuel, *(name for name in read if name in DEFINITIONS and name not in rules.constants)]))


def by_group(rules: Rules) -> dict[Any, list[Listed]]:
    wanted = {*rules.constants, *lacking(rules)}
    groups: dict[Any, list[Listed]] = {}
    for symbol, definition in DEFINITIONS.items():
        if symbol in wanted:
            listed = Listed(symbol, definition, rules.constants.get(symbol))
            groups.setdefault(GROUP_TITLES[definition.group], []).append(listed)
    return groups
