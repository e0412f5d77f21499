import os
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from registers.access.console import console_author
from registers.files.places import StoreDown
from registers.files.store import Upload
from registers.imports.cells import Unreadable
from registers.imports.values import read_vat
from registers.ledger import clock
from registers.refusals import Problem, Refused
from tariffs.imports.operation import Order, Result, as_notice, run_import
from tariffs.results.recompute import catch_up

DECIMAL_MARKS = {"comma": ",", "point": "."}


class Command(BaseCommand):
    requires_system_checks = []

    @property
    def help(self) -> str:  # type: ignore[override]
        return _("Importa tabelle, file di ARERA e fatture, in qualsiasi ordine: tutto o niente.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--operator", metavar="VAT", help=_("La partita IVA, se gli esercenti sono più di uno."))
        parser.add_argument("--reason", default="", metavar="TEXT", help=_("Perché cambia un valore già registrato."))
        parser.add_argument("--dry-run", action="store_true", help=_("Dice che cosa cambierebbe, senza registrare."))
        parser.add_argument(
            "--decimal",
            choices=DECIMAL_MARKS,
            help=_("Il separatore dei decimali, per i file che lo lasciano in dubbio."),
        )

    def handle(self, *args: Any, **options: Any) -> None:
        mark = DECIMAL_MARKS.get(options["decimal"], "")
        order = Order(_uploads(options["files"]), _vat(options["operator"]), decimal_mark=mark)
        if options["dry_run"]:
            self._dry_run(order, options["reason"])
            return
        _ask_about_the_clock()
        try:
            result = run_import(order, author=console_author(), reason=options["reason"])
        except StoreDown:
            raise  # it says itself what was recorded
        except Refused as refusal:
            closing = [Problem(_("Nulla è stato registrato.")), *_options_for(refusal.problems)]
            raise Refused([*refusal.problems, *closing]) from None
        catch_up()
        self._summarise(result)
        changed = result.outcome.entries or result.remarks
        self.stdout.write(_("Importazione conclusa.") if changed else _("Nulla è cambiato."))

    def _dry_run(self, order: Order, reason: str) -> None:
        from tariffs.imports.preview import preview_import

        preview = preview_import(order)
        if problems := preview.result.problems:
            raise Refused([*problems, *map(as_notice, preview.result.notices), *_options_for(problems)])
        self._summarise(preview.result)
        for line in preview.sentences():
            self.stdout.write(line)
        if preview.result.outcome.corrections() and not reason.strip():
            self.stdout.write(_("Per cambiare un valore già registrato aggiungi --reason con il motivo."))
        self.stdout.write(_("Era una prova: nulla è stato registrato."))

    def _summarise(self, result: Result) -> None:
        for notice in (*result.notices, *result.doubts):
            self.stderr.write(str(as_notice(notice)), style_func=self.style.WARNING)
        if result.questions:
            advice = _("Un dubbio resta aperto finché non correggi la cifra o la confermi dalla Panoramica.")
            self.stderr.write(advice, style_func=self.style.WARNING)
        for line in result.sentences():
            self.stdout.write(line)


def _ask_about_the_clock() -> None:
    """With nobody at the terminal the import goes on, and the ledger logs the same warning."""
    if sys.stdin and sys.stdin.isatty() and (warning := clock.warning()):
        question = _("La data di oggi è giusta? [s/N]")
        if not input(f"{warning}\n{question} ").strip().lower().startswith("s"):
            raise Refused(_("Nulla è stato registrato."))


def _options_for(problems: list[Problem]) -> list[Problem]:
    advice = {
        "reason": _("Per cambiare un valore già registrato aggiungi --reason con il motivo."),
        "decimal": _("Se i decimali seguono la virgola aggiungi --decimal comma; se il punto, --decimal point."),
        "columns": _("Tabella e colonne si possono indicare, una volta sola, nell’anteprima di «Importa file»."),
        "unknown": _("Il significato di una voce si può indicare, una volta sola, nell’anteprima di «Importa file»."),
    }
    return [Problem(text) for code, text in advice.items() if any(problem.code == code for problem in problems)]


def _uploads(paths: list[Path]) -> list[Upload]:
    unreadable = [path for path in paths if not (os.access(path, os.R_OK) and path.is_file())]
    if unreadable:
        raise Refused(Problem(_("Il file non esiste o non si può leggere."), _name(path)) for path in unreadable)
    paths = list({path.resolve(): path for path in paths}.values())
    names = [path.name for path in paths]
    return [Upload(_name(path.name if names.count(path.name) == 1 else path), path) for path in paths]


def _name(path: Path | str) -> str:
    return os.fsencode(path).decode("utf-8", "replace")


def _vat(text: str | None) -> str | None:
    try:
        return None if text is None else read_vat(text.strip())
    except Unreadable as error:
        raise Refused([Problem(str(error), "--operator")]) from None
