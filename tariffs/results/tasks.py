from typing import Any

from celery import shared_task

from registers.jobs import start_after_commit
from registers.ledger.models import Entry, Fact
from tariffs.results.recompute import catch_up, request


@shared_task
def recompute(operator: str = "") -> None:
    """Started by every change, and every minute as a sweep for those whose message was lost."""
    catch_up(operator)


def on_appended(entry: Entry, facts: list[Fact], earlier: int = 0, more: bool = False, **_signal: Any) -> None:
    """One task for an entry, however many its pieces."""
    if (request(entry, facts) or earlier) and not more:
        start_after_commit(recompute, entry.operator_id or "")
