"""An avoided cost with what gave it, and its derivation."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from registers.messages import gettext_noop as _
from registers.tuples import unpacks_to
from tariffs.method.boilers import Boiler, Fuel, gas_vat_step
from tariffs.method.inputs import Category
from tariffs.method.market import Schedule
from tariffs.method.own_formula import Worked
from tariffs.method.rules import Rules
from tariffs.method.trace import Gap, Step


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
            fuel_vat = gas_vat_step(self.fuel_vat, self.fuel_vat_percent)
        formula = f"(1 + {fuel.vat_series}) / (1 + IVA_CALORE)"
        return [
            fuel_vat,
            self.heat_vat.step(self.heat_vat_percent, "%", article),
            Step(fuel.vat_ratio, _("Perequazione tra le aliquote IVA"), self.vat_ratio, "", article, formula=formula),
            rules.steps(self.cpm_symbol)[0]._replace(symbol="cpm"),
        ]


@unpacks_to(4)
class Cost(NamedTuple):
    """Either `eur_mwh` with what gave it, or `gaps`."""

    eur_mwh: Decimal | None
    boiler: Boiler | None = None
    terms: UserTerms | None = None
    gaps: tuple[Gap, ...] = ()
    own: Worked | None = None  # in place of `boiler` and `terms`, under a rule set's own formula

    def steps(self) -> list[Step]:
        """From the published values to CE, with every parameter used (Art. 9.1c)."""
        if self.own:
            return self.own.steps()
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
