"""Tells each subscriber, in one message for each operator, what they have not been told yet."""

from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import translation

from registers.access.mail import has_mail_server, mailed
from registers.access.rights import Right, access_on
from registers.invoices.reconciliation.cells import is_updating
from registers.masterdata.queries import operator_names
from reporting.alerts.events import EVENTS, Event
from reporting.alerts.models import Kind, SentAlert, Subscription
from tariffs.results.recompute import is_pending


def subscribe(user: Any, vat: str, kinds: Iterable[str], language: str) -> None:
    """With no kind nothing more is sent; what was sent is remembered."""
    choice = {"kinds": sorted(kinds), "language": language}
    Subscription.objects.update_or_create(user=user, operator_id=vat, defaults=choice)


def send_due(today: date) -> None:
    """An operator whose figures are being updated waits for the next round."""
    if not has_mail_server():
        return

    @cache
    def events(kind: str, vat: str, language: str) -> list[Event]:
        return list(EVENTS[kind](vat, today))

    for subscription in Subscription.objects.exclude(kinds=[]).select_related("user").order_by("id"):
        vat = subscription.operator_id
        if access_on(subscription.user, today).may(Right.READ, vat) and not (is_pending(vat) or is_updating(vat)):
            with translation.override(subscription.language):
                _tell(subscription, {kind: events(kind, vat, subscription.language) for kind in subscription.kinds})


@transaction.atomic
def _tell(subscription: Subscription, current: dict[str, list[Event]]) -> None:
    """The lock keeps a second worker out. If the mail server refuses, nothing is noted and the next round retries."""
    if not Subscription.objects.select_for_update(skip_locked=True).filter(pk=subscription.pk).first():
        return
    if Kind.FORECAST in current:  # back within the cap: to pass it again is a new event
        subscription.sent.filter(kind=Kind.FORECAST).exclude(key__in=[e.key for e in current[Kind.FORECAST]]).delete()
    told = set(subscription.sent.values_list("kind", "key"))
    news = [(kind, event) for kind in current for event in current[kind] if (kind, event.key) not in told]
    if not news:
        return
    vat = subscription.operator_id
    context = {
        "operator": " ".join(operator_names([vat])[vat].split()),
        "events": [event for _kind, event in news],
        "site": settings.SITE_URL,
        "choices_url": reverse("alerts"),
    }
    if mailed("alerts/message.txt", subscription.user.email, context):
        SentAlert.objects.bulk_create(SentAlert(subscription=subscription, kind=k, key=event.key) for k, event in news)
