from typing import Any

from celery import shared_task

from registers.jobs import start, start_after_commit
from registers.ledger.models import Entry, Fact
from tariffs.results import parts
from tariffs.results.recompute import request, settle


@shared_task
def recompute(operator: str = "") -> None:
    """Started by every change, and every minute as a sweep for those whose message was lost."""
    if hands := settle(operator):
        start(price_parts, operator, long=True, hands=hands)


@shared_task
def price_parts(operator: str = "") -> None:
    parts.price_all(operator)


def on_appended(entry: Entry, facts: list[Fact], earlier: int = 0, more: bool = False, **_signal: Any) -> None:
    """One task for an entry, however many its pieces."""
    if (request(entry, facts) or earlier) and not more:
        start_after_commit(recompute, entry.operator_id or "")
