from celery import shared_task
from django.conf import settings

from registers.invoices.storing import seats
from registers.invoices.storing.models import ImportJob
from registers.jobs import start


@shared_task(name="registers.invoices.tasks.import_invoices")
def import_invoices(job: int) -> None:
    from registers.invoices.storing.jobs import advance

    advance(job)


def call_for(job: ImportJob) -> None:
    """A worker for each free seat. A small file needs only one, and does not queue behind the large ones."""
    large = job.is_large
    if hands := seats.free(job.pk, seats.SEATS if large and settings.CELERY_BROKER_URL else 1):
        start(import_invoices, job.pk, long=large, hands=hands)
