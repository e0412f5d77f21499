from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from mtlt_site.serving import celery_process


class Command(BaseCommand):
    help = _("Mette in coda i lavori periodici su CELERY_BROKER_URL.")

    def handle(self, **options: Any) -> None:
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        celery_process.run("beat", f"--schedule={settings.DATA_DIR / 'beat-schedule'}")
