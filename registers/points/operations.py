"""The writes of consumption that do not come from a file."""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext as _

from registers.invoices.allocation.models import Supply
from registers.invoices.reconciliation.operations import lock_settled
from registers.ledger import chain
from registers.points.drafting import Drafts, Unacceptable
from registers.points.figures import MEASURES, joined, slots_of
from registers.points.models import Consumption
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused


def drafted(operator: str, rows: Mapping[str, Mapping[str, Any]]) -> list[Consumption]:
    """From rows with a `code`, a `month` and figures, each under its place. Raises `Refused` with every problem."""
    drafts: Drafts[str] = Drafts()
    problems = []
    for place, row in rows.items():
        try:
            drafts.add(operator, row["code"], row["month"], row, place)
        except Unacceptable as error:
            problems.append(Problem(str(error), place, error.field))
    if problems:
        raise Refused(problems)
    facts = []
    for fact, place in drafts.facts():
        fact.place = place
        facts.append(fact)
    return facts


def with_month(operator: str, row: Mapping[str, Any], stored: Consumption | None) -> Consumption:
    """For a form, which shows every figure of the month: one left empty there is taken away."""
    [fact] = drafted(operator, {"": row})
    if stored:
        at = row["month"].month - 1
        for name in MEASURES:
            slots = slots_of(getattr(stored, name))
            slots[at] = slots_of(getattr(fact, name))[at]
            setattr(fact, name, joined(slots))
        fact.partial = False
    return fact


@transaction.atomic
def withdraw_points(
    operator: str, year: int, codes: Collection[str], month: date | None = None, *, author: str, reason: str
) -> Outcome:
    """Their whole year, or one month of it."""
    chain.lock(operator)
    wanted = set(codes)
    rows = (row for row in Consumption.objects.current(operator).filter(year=year).iterator() if row.code in wanted)
    return record([row.without(month) if month else row.withdrawal() for row in rows], author=author, reason=reason)


def invoiced_without_point_kwh(operator: str, year: int) -> Decimal:
    """Heat on lines that a catch-all rule placed: no point can be told for it."""
    unnamed = Supply.objects.filter(operator=operator, month__year=year, point="")
    return unnamed.aggregate(heat=Sum("heat_kwh"))["heat"] or Decimal(0)


def invoiced_consumption(operator: str, year: int) -> list[Consumption]:
    """Heat and revenue of each point and month, as allocated. Invoices say nothing of power, volume or flow."""
    supplies = Supply.objects.filter(operator=operator, month__year=year).exclude(point="")
    drafts: Drafts[None] = Drafts()
    totals = supplies.values_list("point", "month").annotate(Sum("heat_kwh"), Sum("amount_eur"))
    try:
        for code, month, heat_kwh, amount_eur in totals.iterator():
            drafts.add(operator, code, month, {"heat_kwh": heat_kwh, "revenue_eur": amount_eur}, None)
    except Unacceptable as error:
        raise Refused(str(error)) from None
    return [fact for fact, _origin in drafts.facts()]


@transaction.atomic
def take_invoiced_consumption(operator: str, year: int, *, author: str, reason: str = "") -> Outcome:
    """Months that the invoices do not have stay as they are. Replacing a recorded figure needs a reason."""
    lock_settled(operator)
    if not (facts := invoiced_consumption(operator, year)):
        message = _("Nessuna riga di fattura del %(year)s è attribuita a un’utenza: importa le fatture e le «utenze».")
        raise Refused(message % {"year": year})
    try:
        return record(facts, author=author, reason=reason, action="invoices")
    except Refused as refusal:
        if count := sum(problem.code == "reason" for problem in refusal.problems):
            message = _("Utenze con consumi registrati diversi da quelli fatturati: %(count)s. Indica il motivo.")
            raise Refused([Problem(message % {"count": count}, field="reason", code="reason")]) from None
        raise
