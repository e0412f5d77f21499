import logging

from celery import shared_task
from django.utils import timezone

from registers.files.places import StoreDown
from reporting.nightly.watch import is_due, verify_and_report

logger = logging.getLogger(__name__)


@shared_task
def verify_if_due() -> None:
    now = timezone.now()
    if is_due(now):
        try:
            verify_and_report(now)
        except StoreDown as down:  # no verdict either way, so it stays due
            logger.error("Verification postponed: the document store is down (%s)", down.cause)
