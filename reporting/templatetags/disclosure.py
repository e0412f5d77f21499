"""The disclosures of a return, ready for `disclosure/disclosures.html`."""

from decimal import Decimal
from typing import Any

from django import template

from registers.formats import NOTHING, number
from reporting.disclosure.tables import Section, sections
from reporting.exports.tables import Column, Value
from reporting.submissions.as_sealed import sealed_content

register = template.Library()
register.filter(sealed_content)

MOST_ROWS = 200
FOLDED_FROM = 13  # rows


@register.simple_tag
def disclosure_sections(content: Any) -> list[dict[str, Any]] | None:
    """`None` for JSON that cannot be read, which a return from another installation may hold."""
    try:
        return [_shown(section) for section in sections(content)]
    except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError):
        return None


def _shown(section: Section) -> dict[str, Any]:
    table, rows = section.table, list(section.table.rows)
    return {
        **section._asdict(),
        "rows": [list(map(_cell, table.columns, row)) for row in rows[:MOST_ROWS]],
        "total": [
            _cell(column, "" if cell is None else cell)
            for column, cell in zip(table.columns, table.total, strict=False)
        ],
        "count": len(rows),
        "more": max(len(rows) - MOST_ROWS, 0),
        "folded": section.code == "unshipped_values" and len(rows) >= FOLDED_FROM,
    }


def _cell(column: Column, cell: Value) -> tuple[str, bool]:
    text = number(cell, column.places) if isinstance(cell, Decimal) else NOTHING if cell is None else str(cell)
    return text, column.figure
