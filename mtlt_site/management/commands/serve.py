import os
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from mtlt_site.serving.server import DEFAULT_PORT, LOOPBACK, serve
from registers.access.first_run import first_run_path


class Command(BaseCommand):
    help = _("Avvia il registro, da usare nel browser.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=DEFAULT_PORT, metavar="N", help=_("la porta; 0: una libera"))
        parser.add_argument("--host", default=LOOPBACK, help=_("l’indirizzo di ascolto; di norma solo questo computer"))
        parser.add_argument(
            "--processes", type=int, metavar="N", help=_("quanti processi web; di norma uno per core, da 2 a 4")
        )

    def handle(self, *, port: int, host: str, processes: int | None = None, **options: Any) -> None:
        if host != LOOPBACK and not os.environ.get("MTLT_SITE_URL"):
            self.stderr.write(_("Per usare il registro da altri computer indica il suo indirizzo in MTLT_SITE_URL."))
        serve(port, self.announce, host, None if processes is None else max(processes, 1))

    def announce(self, address: str) -> None:
        self.stdout.write(_("Il registro risponde su %(address)s/ (Ctrl+C per fermarlo).") % {"address": address})
        if path := first_run_path():
            self.stdout.write(_("Primo avvio: per creare l’amministratore apri %(link)s") % {"link": address + path})
        self.stdout.flush()
