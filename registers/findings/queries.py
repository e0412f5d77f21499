from datetime import datetime
from typing import Any

from django.db.models import Case, OuterRef, QuerySet, Subquery, TextChoices, Value, When
from django.utils.translation import gettext_lazy as _

from registers.findings.models import Finding, FindingReply


class State(TextChoices):
    WAITING = "waiting", _("attende l’esercente")
    ANSWERED = "answered", _("attende il revisore")
    CLOSED = "closed", _("chiuso")


def findings(vat: str, as_of: datetime | None = None) -> QuerySet[Any]:
    """Newest first, each with its `state`."""
    replies = FindingReply.objects.of(vat, as_of).filter(finding=OuterRef("number")).order_by("-number")
    state = Case(
        When(last_kind=FindingReply.Kind.CLOSURE, then=Value(State.CLOSED)),
        When(last_kind=FindingReply.Kind.ANSWER, then=Value(State.ANSWERED)),
        default=Value(State.WAITING),
    )
    rows = Finding.objects.current(vat, as_of).alias(last_kind=Subquery(replies.values("kind")[:1]))
    return rows.annotate(state=state).select_related("entry").order_by("-number")


def open_findings(vat: str, as_of: datetime | None = None) -> QuerySet[Any]:
    """Those that the auditor has not closed, answered or not."""
    return findings(vat, as_of).exclude(state=State.CLOSED)


def replies_to(finding: Finding, as_of: datetime | None = None) -> QuerySet[FindingReply]:
    rows = FindingReply.objects.of(finding.operator_id, as_of).filter(finding=finding.number)
    return rows.select_related("entry").order_by("number")
