"""The table `regole`: a rule set's own formulas."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from registers.imports.batch import Batch
from registers.imports.tables import Column, Row, Table, choices_of
from registers.masterdata.models import Network
from registers.refusals import Problem
from tariffs.method.rules import FormulaRow
from tariffs.rules.formula_rows import faults
from tariffs.rules.models import RuleFormula


def _formulas(rows: Iterable[Row], batch: Batch) -> None:
    """The rows of a year and area are one formula, which replaces the earlier one whole."""
    grouped: dict[tuple[int, str], dict[FormulaRow, Row]] = {}
    for row in rows:
        plain = FormulaRow(*(row.values[name] for name in FormulaRow._fields))
        grouped.setdefault((row.values["year"], row.values["area"]), {}).setdefault(plain, row)
    for (year, area), own in grouped.items():
        read = list(own.values())
        if found := faults(list(own)):
            batch.problems += [Problem(fault.remark.text, read[fault.row or 0].place, "formula") for fault in found]
        else:
            batch.add(RuleFormula.of_rows(year, area, own), read[0].place, read[0].sheet)


RULES = Table(
    "regole",
    _("Formule delle regole"),
    [
        Column("anno", "year", "year"),
        Column("area", "choice", "area", choices=choices_of(Network.Area.values)),
        Column("voce", "code", "name", about=_("Il nome con cui le altre righe la richiamano. Una deve essere CE.")),
        Column("formula", "text", "formula", about=_("Un numero, o una formula come quelle dei contratti.")),
        Column("unita", "text", "unit", ("unita di misura", "um", "udm"), False, about=_("Per CE: €/MWh.")),
        Column("articolo", "text", "article", ("art",), required=False),
        Column("fonte", "text", "source", required=False, about=_("Vuota se è la base normativa dell’anno.")),
    ],
    _formulas,
    shared=True,
)
