"""Empty tables to download and fill in."""

import io

from django.utils.translation import gettext as _

from registers.imports.tables import Column, Table

_LAST_ROW = 100_000


def help_for(column: Column) -> str:
    parts = [str(column.about)] if column.required else [_("Facoltativa."), str(column.about)]
    if column.kind == "choice":
        parts.append(_("Valori: %(choices)s.") % {"choices": ", ".join(column.listed_choices)})
    return " ".join(filter(None, parts))


def blank_csv(table: Table) -> bytes:
    """With the mark and the separator that an Italian Excel expects."""
    return (";".join(column.name for column in table.columns) + "\r\n").encode("utf-8-sig")


def blank_xlsx(table: Table) -> bytes:
    """All but the figures is formatted as text, so that 0017 and gen-25 stay as typed."""
    from xlsxwriter import Workbook

    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        sheet = book.add_worksheet(table.name)
        text, heading = book.add_format({"num_format": "@"}), book.add_format({"bold": True, "bg_color": "#E7F0FA"})
        sheet.freeze_panes(1, 0)
        for position, column in enumerate(table.columns):
            width = max(len(column.name) + 4, 28 if column.kind == "text" else 14)
            sheet.set_column(position, position, width, None if column.kind in ("number", "year", "day") else text)
            sheet.write_string(0, position, column.name, heading)
            if note := help_for(column):
                sheet.write_comment(0, position, note, {"x_scale": 2, "y_scale": 1.5})
            if choices := ["sì", "no"] if column.kind == "flag" else column.listed_choices:
                sheet.data_validation(1, position, _LAST_ROW, position, {"validate": "list", "source": choices})
    return output.getvalue()
