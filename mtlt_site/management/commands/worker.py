from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from mtlt_site.serving import celery_process


class Command(BaseCommand):
    help = _("Esegue ricalcoli e importazioni in coda su CELERY_BROKER_URL.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--processes", type=int, default=2, metavar="N", help=_("quanti lavori alla volta"))

    def handle(self, *, processes: int, **options: Any) -> None:
        # Workers need not know of each other: the database orders their work.
        celery_process.run("worker", f"--concurrency={max(processes, 1)}", "--without-mingle", "--without-gossip")
