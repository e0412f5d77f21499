"""What is worth saying of a whole sheet once its rows are read."""

from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from registers.formats import number
from registers.imports import units
from registers.imports.cells import shown
from registers.imports.layouts import Layout
from registers.imports.remarks import listed


def closing_notes(layout: Layout, count: int, left_out: Counter[str]) -> Iterator[str]:
    if not count:
        yield _("La tabella «%(table)s» ha l’intestazione ma nessuna riga.") % {"table": layout.table.name}
    for column, cell in layout.given.items():
        yield _("Le righe non hanno «%(name)s»: vale «%(text)s».") % {"name": column.name, "text": shown(cell)}
    for unit in sorted(layout.stated_units - set(units.ENERGY)):
        yield _("Il titolo dice che gli importi sono in %(unit)s: sono convertiti in euro.") % {"unit": unit}
    for status, rows in left_out.items():
        text = ngettext("%(count)s riga non conta (%(why)s).", "%(count)s righe non contano (%(why)s).", rows)
        yield text % {"count": number(rows), "why": status}
    if hidden := sorted(row for row in layout.sheet.hidden_rows if row > layout.header[0]):
        yield _("Sono lette anche le righe nascoste: %(rows)s.") % {"rows": listed(hidden)}
