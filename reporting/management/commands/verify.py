from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from registers.refusals import Problem, Refused
from reporting.verification.checker.bundles import audit_bundle, is_no_bundle
from reporting.verification.checker.supplied import Supplied
from reporting.verification.outside import proof_of_bundle
from reporting.verification.reference import shipped_rows
from reporting.verification.register import Verdict, verify_register
from reporting.verification.sentences import sentences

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
            help=_("una ricevuta (catena:numero:impronta), un file che ne contiene, o un file della comunicazione"),
        )

    def handle(self, *args: Any, bundle: Path | None, receipt: list[str], **options: Any) -> None:
        supplied = Supplied()
        for given in receipt:
            supplied.add_argument(given)
        if supplied.mistakes:
            raise Refused(map(Problem, sentences(supplied.mistakes)))
        verdict, summary = _of_bundle(bundle, supplied) if bundle else _of_register(supplied)
        if verdict.faults:
            heading = _("Verifica fallita. Anomalie trovate: %(count)s.") % {"count": len(verdict.faults)}
            raise Refused(map(Problem, [heading, *verdict.faults[:MOST_FAULTS_SHOWN]]))
        if verdict.reserves:
            heading = _("Verifica riuscita, CON RISERVE: i conti tornano, ma le cifre dipendono da quanto segue.")
            self.stdout.write("\n- ".join([heading, *verdict.reserves]))
        else:
            self.stdout.write(_("Verifica riuscita."))
        self.stdout.write("\n".join([summary, *verdict.notes]))
        if supplied.receipts:
            self.stdout.write(_("Ricevute confermate: %(count)s.") % {"count": len(supplied.receipts)})
        else:
            self.stdout.write(_("Senza una ricevuta non si può escludere che l’intera catena sia stata riscritta."))


def _of_bundle(path: Path, supplied: Supplied) -> tuple[Verdict, str]:
    if is_no_bundle(str(path)):
        message = _("%(name)s non è un fascicolo: una ricevuta o una comunicazione va indicata dopo --receipt.")
        raise Refused(message % {"name": path})
    if not path.is_file():
        raise Refused(_("Il file %(name)s non esiste.") % {"name": path})
    verdict, found = Verdict(), audit_bundle(path, supplied, shipped_rows())
    verdict.take(found)
    if not verdict.ok:
        return verdict, ""
    proof = proof_of_bundle(path, found.report["operator"])
    verdict.faults += proof.faults
    verdict.notes += proof.notes
    return verdict, _("Esercente %(operator)s, anno %(year)s, R %(R)s, VR %(VR)s ricalcolato.") % found.report


def _of_register(supplied: Supplied) -> tuple[Verdict, str]:
    verdict = verify_register(supplied=supplied)
    summary = _(
        "Registrazioni: %(entries)s, righe: %(rows)s, documenti: %(documents)s, anni ricalcolati: %(years)s. "
        "Ricevute da conservare:"
    )
    return verdict, "\n".join([summary % vars(verdict), *verdict.receipts])
