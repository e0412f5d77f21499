"""Gives and takes away roles. Each change is a ledger entry."""

from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.access.models import Grant, Role
from registers.ledger import chain
from registers.masterdata.queries import operator_names
from registers.recording import record
from registers.refusals import Problem, Refused


@transaction.atomic
def assign_role(
    user: Any, role: str, operator: str | None = None, until: date | None = None, *, author: str, reason: str = ""
) -> None:
    """At an operator it replaces the role held there, so that nobody audits their own entries under one name."""
    chain.lock(operator)
    former = Grant.objects.current(operator).filter(user=user).exclude(role=role) if operator else ()
    granted = Grant(operator_id=operator, user=user, email=user.email, role=role, until=until)
    record([*(grant.withdrawal() for grant in former), granted], author=author, reason=reason, action="grant")


def revoke_role(grant: Grant, *, author: str, reason: str = "") -> None:
    record([grant.withdrawal()], author=author, reason=reason, action="grant")


def check_end_date(role: str, until: date | None, today: date) -> None:
    if until and role != Role.AUDITOR:
        raise Refused([Problem(_("Solo l’incarico di un revisore può avere una scadenza."), field="until")])
    if until and until < today:
        raise Refused([Problem(_("La scadenza è già passata."), field="until")])


def members_of(operator: str | None) -> QuerySet[Grant]:
    """Lapsed auditors and deactivated users included."""
    return Grant.objects.current(operator).select_related("user").order_by("email")


def grants_in_force() -> QuerySet[Grant]:
    """In every chain at once."""
    newer = Grant.objects.filter(user=OuterRef("user"), role=OuterRef("role"), id__gt=OuterRef("id"))
    superseded = Exists(newer.filter(entry__chain=OuterRef("entry__chain")))
    return Grant.objects.filter(~superseded, withdrawn=False).exclude(until__lt=timezone.localdate()).order_by("id")


def operators_without_manager() -> dict[str, str]:
    managers = grants_in_force().filter(role=Role.MANAGER, user__is_active=True)
    managed = set(managers.values_list("operator", flat=True))
    return {vat: name for vat, name in operator_names().items() if vat not in managed}
