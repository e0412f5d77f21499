from celery import shared_task
from django.utils import timezone

from reporting.nightly.watch import is_due, verify_and_report


@shared_task
def verify_if_due() -> None:
    now = timezone.now()
    if is_due(now):
        verify_and_report(now)
