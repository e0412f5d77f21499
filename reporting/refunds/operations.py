"""Recording a refund plan, and withdrawing it."""

from django.db import transaction
from django.utils.translation import gettext as _

from registers.invoices.mapping.models import Kind, LineRule
from registers.ledger import chain
from registers.ledger.models import Fact
from registers.ledger.position import Position
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused
from reporting.refunds.matching import WORDING
from reporting.refunds.models import RefundPlan, written
from reporting.refunds.sharing import Choice, propose
from tariffs.results.years import compute_year


def plan_of(vat: str, year: int) -> RefundPlan | None:
    """Its shares load when they are first read."""
    return RefundPlan.objects.current(vat).filter(year=year).select_related("entry").defer("shares").first()


def required_plan(vat: str, year: int) -> RefundPlan:
    if (plan := plan_of(vat, year)) is None:
        raise Refused([Problem(_("Per quest’anno non è registrato alcun piano di rimborso."), code="no_plan")])
    return plan


@transaction.atomic
def record_plan(vat: str, year: int, choice: Choice, *, author: str, reason: str = "", seen: str = "") -> Outcome:
    """Replacing a plan needs a reason. `seen` is the digest of the proposal that the user was shown."""
    chain.lock(vat)
    proposal = propose(compute_year(Position.at(vat), year, provisional=True), choice)
    if seen and seen != proposal.digest:
        message = _("Le quote sono cambiate mentre le guardavi: controllale di nuovo, poi registra.")
        raise Refused([Problem(message, code="stale")])
    terms = {name: getattr(proposal, name) for name in ("year", "amount_eur", "by", "only_over", "points")}
    plan = RefundPlan(operator_id=vat, **terms, shares=written(proposal.shares))
    return record([plan, *_line_rule(vat)], author=author, reason=reason, action="refund")


def _line_rule(vat: str) -> list[Fact]:
    """So that the credit notes neither wait nor take back heat and revenue. A rule that the user has had stays."""
    if LineRule.objects.of(vat).filter(text=WORDING.lower()).exists():
        return []
    return [LineRule(operator_id=vat, text=WORDING.lower(), kind=Kind.OTHER)]


def withdraw_plan(vat: str, year: int, *, author: str, reason: str = "") -> Outcome:
    return record([required_plan(vat, year).withdrawal()], author=author, reason=reason, action="refund")
