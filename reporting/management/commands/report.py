import re
import shutil
import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from registers.ledger.position import Position
from registers.pages.moments import parse_moment
from registers.refusals import Refused
from reporting.downloads.formats import EXTENSIONS, write_report


class Command(BaseCommand):
    help = _("Scrive il registro di un anno.")

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--operator", required=True, metavar="VAT", help=_("partita IVA dell’esercente"))
        parser.add_argument("--year", required=True, type=int, metavar="Y", help=_("anno del registro"))
        parser.add_argument("--format", choices=EXTENSIONS, default="json", help=_("se manca: json"))
        parser.add_argument("--output", type=Path, metavar="FILE", help=_("se manca: lo standard output"))
        parser.add_argument("--as-of", metavar="ISO-TIME", help=_("il registro com’era in quel momento"))

    def handle(
        self, *args: Any, operator: str, year: int, format: str, output: Path | None, as_of: str | None, **options: Any
    ) -> None:
        vat = operator.strip().upper().removeprefix("IT")
        if not re.fullmatch("[0-9]{11}", vat):
            raise Refused(_("%(text)r non è una partita IVA: servono 11 cifre.") % {"text": operator[:60]})
        if output is None and format not in ("json", "csv") and sys.stdout.isatty():
            raise Refused(_("Il formato %(format)s non si legge sul terminale: indica --output.") % {"format": format})
        position = Position.at(vat, None if as_of is None else parse_moment(as_of))
        # Whole before any of it is handed over, so that a refusal leaves an existing file as it was.
        with tempfile.TemporaryFile() as report:
            write_report(position, year, format, report)
            report.seek(0)
            with output.open("wb") if output else nullcontext(sys.stdout.buffer) as stream:
                shutil.copyfileobj(report, stream)
