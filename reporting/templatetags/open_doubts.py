"""What stands beside a verdict that rests on a doubted figure."""

from typing import Any

from django import template
from django.http import HttpRequest

from registers.doubts.checks import open_doubts
from registers.doubts.doubt import Doubt
from registers.ledger.kept import Kept
from registers.ledger.position import Position
from tariffs.results.kept import settled_key

register = template.Library()

MOST_SHOWN = 3

_OPEN: Kept[list[Doubt]] = Kept(256)


def _open(request: HttpRequest, vat: str, year: int) -> list[Doubt]:
    """A page that lists many years asks only once whether the register has moved."""
    keys = vars(request).setdefault("settled_keys", {})
    if vat not in keys:
        keys[vat] = settled_key(Position.at(vat))
    return _OPEN.get((keys[vat], year), lambda: open_doubts(vat, year)) if keys[vat] else open_doubts(vat, year)


@register.inclusion_tag("doubts/badge.html", name="doubts_badge", takes_context=True)
@register.inclusion_tag("doubts/note.html", takes_context=True)
def doubts_note(context: template.Context, vat: str, year: int) -> dict[str, Any]:
    """Doubts are about today's register, so a page about an earlier moment shows none."""
    found = [] if context["request"].GET.get("as_of") else _open(context["request"], vat, year)
    return {"vat": vat, "year": year, "count": len(found), "shown": found[:MOST_SHOWN]}
