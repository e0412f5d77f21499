from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from mtlt_site.serving.server import DEFAULT_PORT, serve
from reporting.demo import story


class Command(BaseCommand):
    help = _("Avvia un registro dimostrativo con dati inventati, in una cartella a parte.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=DEFAULT_PORT, metavar="N", help=_("la porta; 0: una libera"))

    def handle(self, *, port: int, **options: Any) -> None:
        story.tell()
        serve(port, self.announce)

    def announce(self, address: str) -> None:
        self.stdout.write(_("La dimostrazione risponde su %(address)s/ (Ctrl+C per fermarla).") % {"address": address})
        self.stdout.write(_("Esercenti, volumi e fatture sono inventati. Un accesso per ruolo, con la sua password:"))
        for role, email in story.LOGINS.items():
            self.stdout.write(f"  {role.label:<16}{email:<29}{story.PASSWORD}")
        self.stdout.write(_("Per ricominciare da capo cancella %(folder)s") % {"folder": settings.DATA_DIR})
        self.stdout.flush()
