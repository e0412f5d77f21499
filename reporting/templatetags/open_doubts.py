"""What stands beside a verdict that rests on a doubted figure."""

from typing import Any

from django import template

from reporting.doubts.kept import kept_doubts
from tariffs.results.kept import Present

register = template.Library()

MOST_SHOWN = 3


def _present(context: template.Context, vat: str) -> Present:
    """The page's own, if it gives one. A page that lists many years asks only once whether the register has moved."""
    if (own := context.get("present")) and own.operator == vat:
        return own
    known = vars(context["request"]).setdefault("presents", {})
    if vat not in known:
        known[vat] = Present.of(vat)
    return known[vat]


@register.inclusion_tag("doubts/badge.html", name="doubts_badge", takes_context=True)
@register.inclusion_tag("doubts/note.html", takes_context=True)
def doubts_note(context: template.Context, vat: str, year: int) -> dict[str, Any]:
    """Doubts are about today's register, so a page about an earlier moment shows none."""
    found = [] if context["request"].GET.get("as_of") else kept_doubts(_present(context, vat), year)
    return {"vat": vat, "year": year, "count": len(found), "shown": found[:MOST_SHOWN]}
