"""An avoided cost taken apart into its factors, so that each can be shown or changed on its own."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Self

from registers.messages import gettext_noop as _
from tariffs.method import articles
from tariffs.method.arithmetic import CENT_PLACES, EXACT, ONE, ZERO, round_half_up
from tariffs.method.boilers import GAS, DeclaredGasPrice, Fuel, GasPrice
from tariffs.method.costs import Cost
from tariffs.method.gas_bill import GasBill
from tariffs.method.months import Cell
from tariffs.method.rules import Rules
from tariffs.method.series import SERIES

_PARTS = {
    "fuel": _("Materia prima"),
    "others": _("Altre componenti del gas"),
    "taxes": _("Accisa e addizionale"),
    "vat": _("Perequazione IVA"),
    "maintenance": _("Manutenzione"),
    "environment": _("Componente ambientale"),
}
# A rule set's own formula can have any shape, so its result is one part.
OWN_FORMULA = "formula"
COMPONENTS = {**_PARTS, OWN_FORMULA: _("Formula propria delle regole")}


@dataclass(frozen=True)
class Makeup:
    """`quotation`, `others` and `taxes` are in the fuel's own unit. What was declared as one figure stays one."""

    fuel: Fuel
    rules: Rules
    cpm: Decimal
    vat_ratio: Decimal
    environment: Decimal
    quotation: Decimal
    gamma: Decimal = ONE
    ceiling: Decimal | None = None
    others: Decimal = ZERO
    taxes: Decimal = ZERO
    declared: str = ""  # "gas" or "other_components"

    @classmethod
    def of(cls, cost: Cost) -> Self:
        boiler, terms = cost.boiler, cost.terms
        if boiler is None or terms is None:
            raise ValueError("A cost that lacks a value has no make-up")
        price, rules = boiler.price, boiler.rules
        environment = boiler.environment.value if boiler.environment else ZERO
        common = (boiler.fuel, rules, terms.cpm, terms.vat_ratio, environment)
        if isinstance(price, DeclaredGasPrice):
            return cls(*common, price.value, declared="gas")
        if not isinstance(price, GasPrice):
            if price.weight is None:
                return cls(*common, price.quoted)
            return cls(*common, price.quoted, price.weight, rules["Po_max"])
        gas = (*common, price.cmem_eur_gj, price.mix.gamma, rules["CMEM_max"])
        if not isinstance(price.others, GasBill):
            return cls(*gas, price.others_eur_gj, declared="other_components")
        with localcontext(EXACT):
            yearly = sum(line.amount for line in price.others.lines if SERIES[line.schedule.series].part == "tax")
            taxes = yearly / (price.others.user.consumption_smc * price.pcs_gj_smc)
            return cls(*gas, price.others_eur_gj - taxes, taxes)

    def eur_mwh(self) -> Decimal:
        with localcontext(EXACT):
            fuel = self._per_mwh(self._capped() + self.others + self.taxes)
            added = self.rules[self.fuel.maintenance] + self.environment
            return articles.avoided_cost_eur_mwh(fuel, self.vat_ratio, added, self.cpm)

    def components(self) -> dict[str, Decimal]:
        """In €/MWh, unrounded."""
        with localcontext(EXACT):
            fuel = [self._per_mwh(price) for price in (self._capped(), self.others, self.taxes)]
            parts = [*fuel, sum(fuel) * (self.vat_ratio - ONE), self.rules[self.fuel.maintenance], self.environment]
            return {name: part * self.cpm for name, part in zip(_PARTS, parts, strict=True)}

    def _capped(self) -> Decimal:
        if self.ceiling is None:
            return self.quotation
        return articles.blended_with_ceiling(self.quotation, self.ceiling, self.gamma)

    def _per_mwh(self, price: Decimal) -> Decimal:
        fuel, rules = self.fuel, self.rules
        if fuel is GAS:
            return articles.gas_heat_eur_mwh(price, rules)
        return articles.fuel_heat_eur_mwh(price, rules[fuel.calorific_value], rules[fuel.efficiency])


def apportion(exact: Iterable[Decimal], places: int) -> list[Decimal]:
    """Rounded so that the parts add up to their rounded total."""
    parts, running, given = [], ZERO, ZERO
    with localcontext(EXACT):
        for value in exact:
            running += value
            parts.append(round_half_up(running, places) - given)
            given += parts[-1]
    return parts


def average_components(cells: Iterable[Cell]) -> dict[str, Decimal] | None:
    """The avoided cost of the priced cells in €/MWh, weighted by heat; `None` where they delivered none."""
    heat: dict[Cost, Decimal] = defaultdict(Decimal)
    amounts = dict.fromkeys(COMPONENTS, ZERO)
    with localcontext(EXACT):
        for cell in cells:
            if cell.cap_eur is not None:
                heat[cell.cost] += cell.volume.heat_mwh
        total = sum(heat.values())
        if total <= 0:
            return None
        for cost, weight in heat.items():
            for name, part in ({OWN_FORMULA: cost.own.eur_mwh} if cost.own else Makeup.of(cost).components()).items():
                amounts[name] += part * weight
        return dict(zip(amounts, apportion((part / total for part in amounts.values()), CENT_PLACES), strict=True))
