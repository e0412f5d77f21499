"""A year's rule set: dated constants, each with its unit, article, source and status."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

from registers.messages import gettext_noop as _
from tariffs.method.trace import Step

Group = Literal["general", "gas", "environment", "pellet", "oil", "safeguard"]


class Definition(NamedTuple):
    label: str
    unit: str
    group: Group
    required: bool = True  # for its group to be usable
    positive: bool = True


DEFINITIONS: dict[str, Definition] = {
    "P_min": Definition(_("Potenza convenzionale fino a cui il metodo non si applica"), "MW", "general"),
    "cpm_monte": Definition(_("Coefficiente per la misura a monte dello scambiatore"), "", "general"),
    "cpm_valle": Definition(_("Coefficiente per la misura a valle dello scambiatore"), "", "general"),
    "GJ_MWh": Definition(_("Conversione da €/GJ a €/MWh"), "GJ/MWh", "general"),
    "consumo": Definition(_("Consumo annuo dell’utente tipo"), "Smc", "gas"),
    "PCS_rif": Definition(_("Potere calorifico superiore di riferimento"), "GJ/Smc", "gas"),
    "CMEM_max": Definition(_("Tetto alla materia prima gas"), "€/GJ", "gas"),
    "CMEM_allerta": Definition(_("Soglia oltre cui l’Autorità può rivedere il calcolo"), "€/GJ", "gas"),
    "kg": Definition(_("Conversione da PCS a PCI"), "", "gas"),
    "eta_g": Definition(_("Rendimento della caldaia a gas"), "", "gas"),
    "cg": Definition(_("Manutenzione della caldaia a gas"), "€/MWh", "gas", positive=False),
    "eg": Definition(_("Emissioni della caldaia a gas"), "kg/MWh", "environment"),
    "D_CO2": Definition(_("Danno ambientale della CO₂"), "€/kg", "environment"),
    "ag_max": Definition(_("Massimo della componente ambientale"), "€/MWh", "environment", positive=False),
    "ag_min": Definition(_("Minimo della componente ambientale"), "€/MWh", "environment", False, False),
    "PCI_p": Definition(_("Potere calorifico inferiore del pellet"), "MWh/t", "pellet"),
    "eta_p": Definition(_("Rendimento della caldaia a pellet"), "", "pellet"),
    "cp": Definition(_("Manutenzione della caldaia a pellet"), "€/MWh", "pellet", positive=False),
    "PCI_o": Definition(_("Potere calorifico inferiore del gasolio"), "MWh/1000 l", "oil"),
    "eta_o": Definition(_("Rendimento della caldaia a gasolio"), "", "oil"),
    "co": Definition(_("Manutenzione della caldaia a gasolio"), "€/MWh", "oil", positive=False),
    "eo": Definition(_("Emissioni della caldaia a gasolio"), "kg/MWh", "oil"),
    "D_CO2_o": Definition(_("Danno ambientale della CO₂, per il gasolio"), "€/kg", "oil", positive=False),
    "ao_max": Definition(_("Massimo della componente ambientale, per il gasolio"), "€/MWh", "oil", positive=False),
    "ao_min": Definition(_("Minimo della componente ambientale, per il gasolio"), "€/MWh", "oil", False, False),
    "Po_max": Definition(_("Tetto al prezzo del gasolio"), "€/1000 l", "oil", required=False),
    "peso_o": Definition(_("Peso del prezzo del gasolio senza tetto"), "", "oil", False, False),
    "k_salvaguardia": Definition(_("Coefficiente di salvaguardia"), "", "safeguard"),
    "pmpg_max": Definition(_("Tetto alla quotazione del gas nei contratti"), "€/MWh", "safeguard"),
    "PCS_salvaguardia": Definition(_("Potere calorifico per le quotazioni in €/Smc"), "GJ/Smc", "safeguard"),
}
GAS_AREA, OTHER_AREA = "metanizzata", "non metanizzata"
ALWAYS_NEEDED: tuple[Group, ...] = ("general", "gas", "safeguard")

STATUSES = {
    "text": _("dal testo della delibera"),
    "secondary": _("da fonte secondaria"),
    "assumed": _("presunto invariato"),
    "changed": _("diverso dal valore fornito"),
}


def required_in(group: Group) -> list[str]:
    return [symbol for symbol, known in DEFINITIONS.items() if known.group == group and known.required]


class Constant(NamedTuple):
    value: Decimal
    article: str
    source: str
    status: str


class FormulaRow(NamedTuple):
    name: str
    formula: str
    unit: str = ""
    article: str = ""
    source: str = ""


@dataclass(frozen=True)
class OwnFormula:
    """The rows that replace the built-in formula of one kind of area. The row `CE` is the avoided cost."""

    area: str
    rows: tuple[FormulaRow, ...]
    id: int = 0


class NoRuleSet(LookupError):
    def __init__(self, year: int) -> None:
        super().__init__(year)
        self.year = year


@dataclass(frozen=True)
class Rules:
    year: int
    basis: str
    fuel_without_gas: str  # "pellet" or "oil"
    excise_by_category: bool
    constants: dict[str, Constant]
    id: int = 0
    formulas: dict[str, OwnFormula] = field(default_factory=dict)  # by kind of area
    # Set where the year has no rule set: the earlier year whose rules stand in, for entry and planning only.
    provisional_from: int | None = None

    def __getitem__(self, symbol: str) -> Decimal:
        return self.constants[symbol].value

    def get(self, symbol: str) -> Decimal | None:
        return self[symbol] if symbol in self.constants else None

    def lacks(self, group: Group) -> list[str]:
        return [symbol for symbol in required_in(group) if symbol not in self.constants]

    def steps(self, *symbols: str) -> list[Step]:
        """Of those that this rule set has."""
        return [
            Step(
                symbol,
                DEFINITIONS[symbol].label,
                constant.value,
                DEFINITIONS[symbol].unit,
                constant.article,
                "rule",
                source=constant.source,
                fact=("tariffs.ruleset", self.id),
            )
            for symbol in symbols
            if (constant := self.constants.get(symbol))
        ]
