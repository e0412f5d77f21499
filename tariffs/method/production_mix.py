"""Art. 5.4: a network's γ and emissions for a year."""

from decimal import Decimal, localcontext
from typing import NamedTuple

from registers.messages import gettext_noop as _
from tariffs.method import articles
from tariffs.method.arithmetic import EXACT
from tariffs.method.inputs import DeclaredGamma, Inputs, Production
from tariffs.method.trace import Gap, Incomplete, Step

_GAMMA = _("Quota del gas nel mix produttivo")
_EMISSIONS = _("Emissioni certificate della rete")


class Mix(NamedTuple):
    gamma: Decimal
    origin: Production | DeclaredGamma

    def gamma_steps(self) -> list[Step]:
        origin = self.origin
        if isinstance(origin, DeclaredGamma):
            return [self._read("γ", _GAMMA, self.gamma, "")]
        return [
            self._read("ET_gas", _("Energia immessa prodotta da gas, anno precedente"), origin.gas_mwh, "MWh"),
            self._read("ET_tot", _("Energia totale immessa, anno precedente"), origin.total_mwh, "MWh"),
            Step("γ", _GAMMA, self.gamma, "", "5.4", formula="ET_gas / ET_tot"),
        ]

    def emissions_step(self, emissions_kg_mwh: Decimal) -> Step:
        return self._read("e_TLR", _EMISSIONS, emissions_kg_mwh, "kg/MWh")._replace(article="5.1")

    def _read(self, symbol: str, label: str, value: Decimal, unit: str) -> Step:
        origin = self.origin
        if isinstance(origin, DeclaredGamma):
            fact = ("tariffs.declaredgamma", origin.id)
            return Step(symbol, label, value, unit, "5.4", "declared", source=origin.justification, fact=fact)
        return Step(symbol, label, value, unit, "5.4", "operator", fact=("registers.production", origin.id))


def find_mix(inputs: Inputs, network: str, year: int) -> Mix | None:
    """From the previous year's production; a declared γ serves only where there is none."""
    if production := inputs.production.get((network, year - 1)):
        with localcontext(EXACT):
            return Mix(articles.gamma(production.gas_mwh, production.total_mwh), production)
    declared = inputs.declared_gammas.get((network, year))
    return Mix(declared.gamma, declared) if declared else None


def gamma_gap(network: str, year: int) -> Gap:
    return Gap("gamma", network, str(year - 1))


def require_mix(mix: Mix | None, network: str, year: int) -> Mix:
    if mix is None:
        raise Incomplete(gamma_gap(network, year))
    return mix
