"""A rule set's constants, arranged for reading."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from tariffs.method.rules import DEFINITIONS, STATUSES, Constant, Definition, Group, Rules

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
    """Only the constants of the fuel used where there is no gas may be left for later."""
    return rules.lacks("oil" if rules.fuel_without_gas == "oil" else "pellet")


def by_group(rules: Rules) -> dict[Any, list[Listed]]:
    wanted = {*rules.constants, *lacking(rules)}
    groups: dict[Any, list[Listed]] = {}
    for symbol, definition in DEFINITIONS.items():
        if symbol in wanted:
            listed = Listed(symbol, definition, rules.constants.get(symbol))
            groups.setdefault(GROUP_TITLES[definition.group], []).append(listed)
    return groups
