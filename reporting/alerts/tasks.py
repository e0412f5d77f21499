from celery import shared_task
from django.utils import timezone


@shared_task
def send_alerts() -> None:
    from reporting.alerts.sending import send_due  # keeps the pages' code out of every command's start

    send_due(timezone.localdate())
