"""The market series that the method reads, and the units in which each may be published."""

from decimal import Decimal
from typing import Literal, NamedTuple

from registers.messages import gettext_noop as _
from tariffs.method.rules import Rules

Part = Literal["energy", "fixed", "variable", "tax", "fuel", "vat"]
Zoning = Literal["", "gas_area", "excise_zone", "name"]  # the attribute of a territory that is the series' zone

METER_CLASSES = ("fino a G6", "G10-G40", "oltre G40")
TYPICAL_METER = "G10-G40"  # Art. 5.2 names a G16
EXCISE_CLASSES = ("civile", "industriale")
VAT_CLASSES = ("agevolata", "ordinaria")


class Series(NamedTuple):
    label: str
    part: Part
    units: tuple[str, ...]  # the first is the one that the method works in
    zoning: Zoning = ""
    national: bool = True  # a value with no zone may serve every zone
    classes: tuple[str, ...] = ()
    only_in: str = ""  # due in this zone alone

    @property
    def by_bracket(self) -> bool:
        return self.part in ("variable", "tax")


_PER_GJ = ("€/GJ", "€/Smc", "c€/Smc", "€/MWh")
_PER_SMC = ("€/Smc", "c€/Smc")
_PER_YEAR = ("€/anno", "€/mese")

SERIES: dict[str, Series] = {
    "CMEM": Series(_("Materia prima gas all’ingrosso"), "energy", _PER_GJ),
    "CCR": Series(_("Attività connesse all’approvvigionamento"), "energy", _PER_GJ, "gas_area"),
    "QT": Series(_("Trasporto"), "energy", _PER_GJ, "gas_area"),
    "QVD_FISSA": Series(_("Vendita al dettaglio, quota fissa"), "fixed", _PER_YEAR, "gas_area"),
    "UG2_FISSA": Series(_("UG2, quota fissa"), "fixed", _PER_YEAR, "gas_area"),
    "TAU1": Series(_("Distribuzione e misura, quota fissa"), "fixed", _PER_YEAR, "gas_area", False, METER_CLASSES),
    "ST": Series(_("Sconto tariffario di gara"), "fixed", _PER_YEAR, "gas_area", False),
    "VR": Series(_("Differenza tra VIR e RAB"), "fixed", _PER_YEAR, "gas_area", False),
    "CE": Series(_("Compensazione per la Sardegna"), "fixed", _PER_YEAR, "gas_area", False, only_in="Sardegna"),
    "QVD": Series(_("Vendita al dettaglio, quota variabile"), "variable", _PER_SMC, "gas_area"),
    "TAU3": Series(_("Distribuzione, quota variabile"), "variable", _PER_SMC, "gas_area", False),
    "RS": Series(_("Qualità dei servizi gas"), "variable", _PER_SMC, "gas_area"),
    "UG1": Series(_("Perequazione della distribuzione"), "variable", _PER_SMC, "gas_area"),
    "RE": Series(_("Risparmio energetico e rinnovabili"), "variable", _PER_SMC, "gas_area"),
    "UG2": Series(_("UG2, quota variabile"), "variable", _PER_SMC, "gas_area"),
    "UG3": Series(_("Oneri per la morosità"), "variable", _PER_SMC, "gas_area"),
    "GS": Series(_("Bonus gas"), "variable", _PER_SMC, "gas_area"),
    "ACCISA": Series(_("Accisa"), "tax", _PER_SMC, "excise_zone", False, EXCISE_CLASSES),
    "ADDIZIONALE": Series(_("Addizionale regionale"), "tax", _PER_SMC, "name", False, EXCISE_CLASSES),
    "PELLET": Series(_("Pellet ENplus A1 in autobotte, IVA esclusa"), "fuel", ("€/t", "€/kg")),
    "GASOLIO": Series(_("Gasolio da riscaldamento, IVA esclusa"), "fuel", ("€/1000 l", "€/l")),
    "IVA_GAS": Series(_("IVA sul gas"), "vat", ("%",)),
    "IVA_CALORE": Series(_("IVA sul calore"), "vat", ("%",), classes=VAT_CLASSES),
    "IVA_PELLET": Series(_("IVA sul pellet"), "vat", ("%",)),
    "IVA_GASOLIO": Series(_("IVA sul gasolio"), "vat", ("%",)),
}

# Multiples of a unit, which no rule set can change.
MULTIPLES: dict[str, tuple[Decimal, str]] = {
    "c€/Smc": (Decimal("0.01"), "€/Smc"),
    "€/mese": (Decimal(12), "€/anno"),
    "€/kg": (Decimal(1000), "€/t"),
    "€/l": (Decimal(1000), "€/1000 l"),
}


def in_base_unit(value: Decimal, unit: str) -> tuple[Decimal, str]:
    if unit in MULTIPLES:
        factor, base = MULTIPLES[unit]
        return value * factor, base
    return value, unit


def in_working_unit(series: str, value: Decimal, unit: str, rules: Rules) -> Decimal:
    value, unit = in_base_unit(value, unit)
    if unit == SERIES[series].units[0]:
        return value
    return value / (rules["PCS_rif"] if unit == "€/Smc" else rules["GJ_MWh"])
