from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from registers.refusals import Problem, Refused
from reporting.verification import checker
from reporting.verification.outside import proof_of_bundle
from reporting.verification.receipts import receipts_in
from reporting.verification.register import verify_register

MOST_FAULTS_SHOWN = 200


class Command(BaseCommand):
    help = _("Verifica il registro, oppure un fascicolo di verifica senza database.")
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("bundle", nargs="?", type=Path, metavar="BUNDLE", help=_("un fascicolo di verifica (zip)"))
        parser.add_argument(
            "--receipt",
            action="append",
            default=[],
            help=_("una ricevuta conservata (catena:numero:impronta), o un file di testo o JSON che ne contiene"),
        )

    def handle(self, *args: Any, bundle: Path | None, receipt: list[str], **options: Any) -> None:
        receipts = [found for given in receipt for found in receipts_in(_text_of(given))]
        faults, summary = _of_bundle(bundle, receipts) if bundle else _of_register(receipts)
        if faults:
            heading = _("Verifica fallita. Anomalie trovate: %(count)s.") % {"count": len(faults)}
            raise Refused(map(Problem, [heading, *faults[:MOST_FAULTS_SHOWN]]))
        self.stdout.write(summary)
        if receipts:
            self.stdout.write(_("Ricevute confermate: %(count)s.") % {"count": len(receipts)})
        else:
            self.stdout.write(_("Senza --receipt non si può escludere che l’intera catena sia stata riscritta."))


def _text_of(given: str) -> str:
    try:
        return Path(given).read_text("utf-8", "replace")
    except OSError:
        return given


def _of_bundle(path: Path, receipts: list[str]) -> tuple[list[str], str]:
    if not path.is_file():
        raise Refused(_("Il file %(name)s non esiste.") % {"name": path})
    faults, report = checker.check_bundle(path, receipts)
    if faults:
        return [_(sentence) % values for sentence, values in faults], ""
    summary = _("Verifica riuscita: esercente %(operator)s, anno %(year)s, R %(R)s, VR %(VR)s ricalcolato.") % report
    proof = proof_of_bundle(path, report["operator"])
    return proof.faults, "\n".join([summary, *proof.notes])


def _of_register(receipts: list[str]) -> tuple[list[str], str]:
    verdict = verify_register(receipts=receipts)
    summary = _(
        "Verifica riuscita. Registrazioni: %(entries)s, righe: %(rows)s, documenti: %(documents)s, "
        "anni ricalcolati: %(years)s. Ricevute da conservare:"
    )
    return verdict.faults, "\n".join([summary % vars(verdict), *verdict.receipts, *verdict.notes])
