from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from registers.files import store
from registers.files.moving import Moved, move
from registers.refusals import Refused


class Command(BaseCommand):
    help = _("Porta i documenti dalla cartella dei dati all’archivio S3, o viceversa.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--to", required=True, choices=["store", "folder"], help=_("l’archivio S3, o la cartella"))
        parser.add_argument("--remove", action="store_true", help=_("cancella ogni originale, verificata la sua copia"))

    def handle(self, *, to: str, remove: bool, **options: Any) -> None:
        if not settings.STORAGE:
            raise Refused(_("Indica l’archivio S3 in MTLT_STORAGE_URL, anche per tornare alla cartella."))
        moved = Moved()
        for area in (store.DOCUMENTS, store.WAITING):
            folder, bucket = store.folder_of(area), store.place_of(area)
            source, target = (folder, bucket) if to == "store" else (bucket, folder)
            move(source, target, moved, remove=remove)
        self.stdout.write(_("File copiati e verificati: %(copied)s. Già presenti: %(present)s.") % vars(moved))
        if moved.damaged:
            message = _("Questi file non corrispondono alla loro impronta: riprendili da una copia di sicurezza.")
            raise Refused("\n".join([message, *moved.damaged]))
        if not remove:
            self.stdout.write(
                _("Ora riavvia ogni processo con MTLT_STORAGE_URL, poi ripeti il comando con --remove.")
                if to == "store"
                else _("Ora riavvia ogni processo senza MTLT_STORAGE_URL, poi ripeti il comando con --remove.")
            )
