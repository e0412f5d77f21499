"""Formulas for rule sets, invented for the tests."""

from tariffs.method.rules import GAS_AREA, OTHER_AREA, FormulaRow
from tariffs.rules.models import RuleFormula


def own_formula(area=OTHER_AREA, year=2026, **formulas):
    return RuleFormula.of_rows(year, area, [FormulaRow(name, text) for name, text in formulas.items()])


def every_kind_of_row():
    """Between them they read each kind of name, and have a branch that cannot be worked out."""
    return [
        own_formula(
            GAS_AREA,
            imposte="(ACCISA + TAU3) * 10 + TAU1 / consumo",
            CE="=(Pg * GJ_MWh * 1,2 + imposte + QT) * (100 + IVA_GAS) / (100 + IVA_CALORE) * cpm + (e_TLR < 100)",
        ),
        own_formula(
            cg="7",
            mai="1 / (cg - 7)",
            CE="se(gamma <= 50%; arrotonda(max(GASOLIO; 900) / 8,3; 2) + cg; mai + PELLET) - -1",
        ),
    ]
