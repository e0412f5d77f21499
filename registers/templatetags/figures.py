"""Filters available in every template."""

from django import template
from django.urls import reverse

from registers import formats
from registers.ledger.models import Fact, fact_models
from registers.months import iso_month

register = template.Library()

for name in (
    "number",
    "exact",
    "signed_euro",
    "typed",
    "euro",
    "formula",
    "month_name",
    "month_short",
    "day",
    "moment",
):
    register.filter(name, getattr(formats, name))
register.filter(iso_month)


@register.filter
def history_url(fact: Fact | tuple[str, int], operator: str | None = None) -> str:
    """Of a stored row, or of a derivation's `Step.fact` given the operator."""
    if isinstance(fact, Fact):
        table, pk, operator = fact.table(), fact.pk, fact.operator_id
    else:
        table, pk = fact
    if not operator or fact_models()[table].CHAIN == "shared":
        return reverse("shared_history", args=[table, pk])
    return reverse("history", args=[operator, table, pk])
