"""What stands beside a verdict that rests on a doubted figure."""

from typing import Any

from django import template

from registers.doubts.checks import open_doubts

register = template.Library()

MOST_SHOWN = 3


@register.inclusion_tag("doubts/note.html")
def doubts_note(vat: str, year: int) -> dict[str, Any]:
    found = open_doubts(vat, year)
    return {"vat": vat, "year": year, "count": len(found), "shown": found[:MOST_SHOWN]}
