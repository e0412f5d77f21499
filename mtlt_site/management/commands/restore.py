import shutil
import sys
import tempfile
from argparse import ArgumentParser
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, call_command
from django.utils.translation import gettext as _

from mtlt_site.backup.restoring import key_is_known, restore_backup
from registers.formats import moment
from registers.refusals import Refused
from tariffs.results.recompute import catch_up


class Command(BaseCommand):
    help = _("Ripristina un archivio di «backup» in un registro vuoto, poi lo verifica.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help=_("l’archivio; - per lo standard input"))

    def handle(self, *, file: str, **options: Any) -> None:
        if file != "-" and not Path(file).is_file():
            raise Refused(_("Il file %(name)s non esiste.") % {"name": file})
        with tempfile.TemporaryFile() if file == "-" else Path(file).open("rb") as stream:
            if file == "-":
                shutil.copyfileobj(sys.stdin.buffer, stream)  # a zip is read from its end
            contents = restore_backup(stream)
        catch_up()
        taken = moment(datetime.fromisoformat(contents.created_at))
        self.stdout.write(_("Ripristinata la copia del %(time)s.") % {"time": taken})
        if not key_is_known(contents):
            self.stderr.write(
                _(
                    "Attenzione: la copia usava un’altra MTLT_SECRET_KEY. Indicala in MTLT_FORMER_SECRET_KEYS, "
                    "altrimenti chi usa la verifica in due passaggi non potrà entrare."
                )
            )
        if settings.STORAGE and contents.secret_keys:
            message = _("Con più macchine, indica su ognuna in MTLT_FORMER_SECRET_KEYS le chiavi di %(file)s.")
            self.stderr.write(message % {"file": settings.DATA_DIR / "former_secret_keys"})
        self.stdout.flush()
        call_command("verify", receipt=contents.receipts, stdout=self.stdout)
