"""What keeps a list of rows from being a rule set's formula."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError
from typing import NamedTuple

from django.utils.translation import gettext as _

from registers.imports.cells import label_key
from tariffs.formulas.editing import MAX_ROWS, Remark, name_remarks, syntax_remarks
from tariffs.method.formula import NAME, RULES
from tariffs.method.own_formula import OUTSIDE_NAMES, RESULT, RESULT_UNIT, in_order
from tariffs.method.rules import FormulaRow

LONGEST = {"name": 60, "unit": 20, "article": 20, "source": 300}


class Fault(NamedTuple):
    row: int | None  # from 0; `None` for the formula as a whole
    remark: Remark


def faults(rows: Sequence[FormulaRow]) -> list[Fault]:
    if len(rows) > MAX_ROWS:
        return [Fault(None, Remark(_("Una formula ha al più %(limit)s voci.") % {"limit": MAX_ROWS}))]
    names = [row.name for row in rows]
    found = [Fault(place, remark) for place, row in enumerate(rows) for remark in _remarks(row, names, place)]
    if RESULT not in names:
        found.append(Fault(None, Remark(_("Manca la voce CE: il costo evitato, in €/MWh."))))
    if not found:
        try:
            in_order(rows)
        except CycleError as error:
            message = _("Queste voci si richiamano a vicenda: %(path)s.")
            path = error.args[1][::-1]
            found.append(Fault(names.index(path[0]), Remark(message % {"path": " → ".join(path)})))
    return found


def _remarks(row: FormulaRow, names: list[str], place: int) -> Iterator[Remark]:
    if not NAME.fullmatch(row.name):
        yield Remark(_("Un nome inizia con una lettera e contiene solo lettere, cifre e «_»."))
    if row.name in names[:place]:
        yield Remark(_("La voce %(name)s compare due volte: lascia una sola riga.") % {"name": row.name})
    for column, limit in LONGEST.items():
        if len(text := getattr(row, column)) > limit:
            yield Remark(_("«%(text)s…» supera i %(limit)s caratteri.") % {"text": text[:20], "limit": limit})
    if row.name == RESULT and row.unit and label_key(row.unit) != label_key(RESULT_UNIT):
        yield Remark(_("CE va espresso in €/MWh, non in %(unit)s.") % {"unit": row.unit})
    if not row.formula.strip():
        yield Remark(_("Scrivi la formula, o un numero."))
    elif syntax := syntax_remarks(row.formula, RULES):
        yield from syntax
    else:
        unknown = _("Carattere %(position)s: «%(name)s» non è una voce, una costante né un valore di mercato.")
        yield from name_remarks(row.formula, {*names, *OUTSIDE_NAMES}, unknown, RULES)
