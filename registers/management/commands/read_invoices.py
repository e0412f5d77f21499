import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from registers.invoices.reading.contents import Reading, read
from registers.invoices.reading.members import members
from registers.messages import Message, Unreadable, gettext_noop
from registers.refusals import Refused, translate

_BLANK = dict.fromkeys(("status", "seller", "type", "number", "date", "lines", "taxable", "signature", "message"))


class Command(BaseCommand):
    help = _("Stampa ciò che legge nelle fatture elettroniche, un oggetto JSON per riga, senza registrare nulla.")
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE", help=_("file XML, p7m o zip"))

    def handle(self, *args: Any, **options: Any) -> None:
        errors = 0
        for file in options["files"]:
            for member, reading in _readings(Path(file)):
                errors += reading.status == "error"
                for row in _rows(reading):
                    self.stdout.write(json.dumps({"file": file, "member": member or None, **_BLANK, **row}))
        if errors:
            raise Refused(_("File non leggibili: %(count)s. La causa è nella chiave «message».") % {"count": errors})


def _readings(path: Path) -> Iterator[tuple[str, Reading]]:
    try:
        with path.open("rb") as stream:
            found = False
            for member in members(stream):
                found = True
                yield member.name, read(member, path.name)
            if not found:
                yield "", Reading("not_invoice", message=Message(gettext_noop("L’archivio è vuoto.")))
    except Unreadable as fault:
        yield "", Reading("error", message=fault.message)
    except OSError as error:
        message = gettext_noop("Impossibile aprire il file (%(cause)s).")
        yield "", Reading("error", message=Message(message, {"cause": error.strerror or error}))


def _rows(reading: Reading) -> Iterator[dict[str, Any]]:
    if reading.message:
        yield {"status": "error" if reading.status == "error" else "not_invoice", "message": translate(reading.message)}
    for document in reading.documents:
        yield {
            "status": "simplified" if document.format == "simplified" else "invoice",
            "seller": document.seller,
            "type": document.type,
            "number": document.number,
            "date": document.date,
            "lines": len(document.lines),
            "taxable": document.taxable or None,
            "signature": "not_verified" if reading.signed else None,
            "message": _("La firma non è stata verificata.") if reading.signed else None,
        }
