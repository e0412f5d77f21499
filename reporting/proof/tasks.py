from typing import Any

from celery import shared_task
from django.conf import settings

from registers.jobs import start_after_commit
from registers.ledger.models import Entry
from reporting.proof.stamping import stamp_what_is_due


@shared_task
def stamp() -> None:
    stamp_what_is_due()


def stamp_a_seal(entry: Entry, **_: Any) -> None:
    if entry.action == "seal" and settings.TSA_URL:
        start_after_commit(stamp, long=True)
