import os
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand
from django.utils import timezone
from django.utils.translation import gettext as _

from mtlt_site.backup.writing import write_backup
from registers.refusals import Refused


class Command(BaseCommand):
    help = _("Salva database e documenti in un solo archivio, anche a registro in uso.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", metavar="FILE", help=_("l’archivio da creare; - per lo standard output"))

    def handle(self, *, file: str | None, **options: Any) -> None:
        file = file or f"mtlt-{timezone.localtime():%Y%m%d-%H%M%S}.zip"
        entries, documents = write_backup(sys.stdout.buffer) if file == "-" else _write_new_file(Path(file))
        summary = _("Copia salvata in %(file)s. Registrazioni: %(entries)s, documenti: %(documents)s.")
        summary %= {"file": "stdout" if file == "-" else file, "entries": entries, "documents": documents}
        (self.stderr if file == "-" else self.stdout).write(summary, str)


def _write_new_file(path: Path) -> tuple[int, int]:
    """It takes its name only when whole and on disk, so a file of that name is always a good backup."""
    if path.exists():
        raise Refused(_("%(file)s esiste già: scegli un altro nome.") % {"file": path})
    if not path.parent.is_dir():
        raise Refused(_("La cartella %(folder)s non esiste.") % {"folder": path.parent})
    handle, partial = tempfile.mkstemp(dir=path.parent, prefix=".partial-")
    try:
        with os.fdopen(handle, "wb") as stream:
            counts = write_backup(stream)
            stream.flush()
            os.fsync(stream.fileno())
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
    return counts
