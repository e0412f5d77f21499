from celery import shared_task
from django.utils import timezone


@shared_task
def forget_requests() -> None:
    from reporting.api.retries import forget_old  # keeps the REST framework out of every command's start

    forget_old(timezone.now())
