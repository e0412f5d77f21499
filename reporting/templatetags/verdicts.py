"""A verdict's words and figures, for `parts/verdict*.html` and the tables that show one."""

from dataclasses import replace
from decimal import Decimal

from django import template
from django.utils.translation import gettext as _

from registers.formats import NOTHING, euro, number
from registers.ledger.position import Position
from reporting.excess.balance import deductions_from
from tariffs.estimate import wording
from tariffs.estimate.verdict import Range, Verdict
from tariffs.imports.preview import Effect

register = template.Library()
register.filter("verdict_state", wording.state_of)
register.filter("about", wording.about)
register.filter("deciders", wording.deciders)
register.filter("unpriced", wording.unpriced)
register.filter("assumptions", wording.assumptions)


@register.filter
def euro_as(amount: Decimal | None, verdict: Verdict) -> str:
    """To the cent, unless the verdict rests on an estimate."""
    if not isinstance(amount, Decimal):
        return NOTHING
    return f"≈\u00a0{wording.about(amount)}" if verdict.estimated else euro(amount)


@register.filter
def figure_as(amount: Decimal | None, verdict: Verdict) -> str:
    """The same under a heading that names the unit."""
    if not isinstance(amount, Decimal):
        return NOTHING
    return f"≈\u00a0{number(amount, 0)}" if verdict.estimated else number(amount, 2)


@register.filter
def verdict_after(effect: Effect) -> Verdict:
    """Of a year as an import would leave it. Deductions are out of the importer's sight."""
    return replace(effect.verdict_after, deductions_eur=deductions_from(Position.at(effect.operator), effect.year))


@register.filter
def span(figures: Range) -> str:
    return _("da %(low)s a %(high)s") % {"low": wording.about(figures.low), "high": wording.about(figures.high)}
