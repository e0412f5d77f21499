"""What stands beside a verdict that rests on a doubted figure."""

from typing import Any

from django import template

from registers.doubts.checks import open_doubts

register = template.Library()

MOST_SHOWN = 3


@register.inclusion_tag("doubts/badge.html", name="doubts_badge", takes_context=True)
@register.inclusion_tag("doubts/note.html", takes_context=True)
def doubts_note(context: template.Context, vat: str, year: int) -> dict[str, Any]:
    """Doubts are about today's register, so a page about an earlier moment shows none."""
    found = [] if context["request"].GET.get("as_of") else open_doubts(vat, year)
    return {"vat": vat, "year": year, "count": len(found), "shown": found[:MOST_SHOWN]}
