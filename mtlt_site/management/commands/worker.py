from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from mtlt_site.serving import celery_process
from registers.jobs import LONG_QUEUE, SHORT_QUEUE

_QUEUES = {"short": SHORT_QUEUE, "long": LONG_QUEUE}


class Command(BaseCommand):
    help = _("Esegue ricalcoli e importazioni in coda su CELERY_BROKER_URL.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--processes", type=int, default=2, metavar="N", help=_("quanti lavori alla volta, per ogni coda")
        )
        parser.add_argument("--queue", choices=_QUEUES, help=_("solo i lavori brevi o solo i lunghi; di norma tutti"))

    def handle(self, *, processes: int, queue: str | None = None, **options: Any) -> None:
        # Workers need not know of each other: the database orders their work.
        common = ["worker", f"--concurrency={max(processes, 1)}", "--without-mingle", "--without-gossip"]
        # Each queue has processes of its own, so that imports can never take them all.
        names = [_QUEUES[queue]] if queue else _QUEUES.values()
        celery_process.run_together([[*common, f"--queues={name}", f"--hostname={name}@%h"] for name in names])
