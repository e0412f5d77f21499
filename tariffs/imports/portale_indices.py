"""The Portale Offerte's history of monthly indices. Only CMEM is ours: its PSV is another series."""

from collections.abc import Iterable
from itertools import groupby

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.formats import spoken_months
from registers.imports.batch import Batch
from registers.imports.tables import Column, Row, Table
from registers.refusals import Problem
from tariffs.imports.published import PER_SMC, flat, propose
from tariffs.method.market import Schedule

SOURCE = "Portale Offerte, prezzi storici degli indici"

_OTHERS = ("PUN (€/kWh)", "PSV (€/Smc)", "PE (€/kWh)", "Pfor (€/Smc)", "Psbil (€/Smc)")


def _build(rows: Iterable[Row], batch: Batch) -> None:
    for sheet, own in groupby(rows, lambda row: row.sheet):
        found, empty = [], []
        for row in own:
            month, cmem = row.values["month"], row.values["cmem"]
            if cmem:
                found.append((Schedule("CMEM", "", "", month, month, PER_SMC, flat(cmem), SOURCE), row.place))
            else:
                empty.append(month)
        if empty:
            message = gettext("Il file non ha CMEM per %(months)s: quei mesi restano come sono.")
            batch.notices.append(Problem(message % {"months": spoken_months(empty)}, sheet.place))
        if found:
            propose(found, max(schedule.first_month for schedule, _place in found), sheet, batch)


INDICES = Table(
    "portale_indici",
    _("Indici storici del Portale Offerte"),
    [
        Column("AnnoMese", "month", "month"),
        Column("CMEM (€/Smc)", "number", "cmem", blank=True, unit=PER_SMC),
        *(Column(name, "number", name, required=False, unit=name[name.index("(") + 1 : -1]) for name in _OTHERS),
    ],
    _build,
    shared=True,
)
