from celery import shared_task
from django.utils import timezone


@shared_task
def download_arera_workbook() -> None:
    """Does nothing unless MTLT_ARERA_DOWNLOAD is set."""
    from tariffs.imports import download

    if download.is_on():
        download.download_workbooks(timezone.localdate())


@shared_task
def discard_forgotten_imports() -> None:
    from tariffs.imports.staging import discard_forgotten

    discard_forgotten(timezone.now())
