import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from registers.access.console import console_author
from registers.files.store import Upload
from registers.refusals import Refused
from reporting.returns.receiving import Outcome, receive_all
from reporting.returns.reports import outcomes_json


class Command(BaseCommand):
    help = _("Conserva le comunicazioni di altre installazioni e le ricalcola con le regole e i valori di questa.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=_("zip di «report --format return»"))

    def handle(self, *args: Any, files: list[Path], **options: Any) -> None:
        outcomes = list(map(_outcome_of, files))
        for line in outcomes_json(outcomes):
            self.stdout.write(json.dumps(line, ensure_ascii=False))
        if refused := sum(outcome.assessment is None for outcome in outcomes):
            raise Refused(_("File rifiutati: %(count)s. Gli altri sono conservati.") % {"count": refused})


def _outcome_of(path: Path) -> Outcome:
    upload = Upload(path.name, path)
    try:
        return next(receive_all([upload], author=console_author()))
    except OSError:
        return Outcome(upload.stored_name, refusal=_("Il file non esiste o non si può leggere."))
