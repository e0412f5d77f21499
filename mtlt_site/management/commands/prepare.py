from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from mtlt_site import schema


class Command(BaseCommand):
    help = _("Crea o aggiorna le tabelle e i permessi, come proprietario del database.")

    def handle(self, **options: Any) -> None:
        with schema.changing_schema():
            schema.prepare()
        self.stdout.write(_("Il database è pronto."))
