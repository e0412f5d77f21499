from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from mtlt_site.serving import celery_process, schedule
from registers import jobs


class Command(BaseCommand):
    help = _("Mette in coda i lavori periodici su CELERY_BROKER_URL.")

    def handle(self, **options: Any) -> None:
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        jobs.in_thread(schedule.compete)
        schedule.is_ours.wait(2)  # or what is overdue could be passed over
        scheduler = f"--scheduler={schedule.__name__}:{schedule.InTurn.__name__}"
        celery_process.run("beat", scheduler, f"--schedule={settings.DATA_DIR / 'beat-schedule'}")
