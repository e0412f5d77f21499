import sys
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from registers.imports.cells import Unreadable
from registers.imports.values import read_vat
from registers.ledger.position import Position
from registers.pages.fields import parse_typed
from registers.refusals import Problem, Refused
from reporting.refunds.files import shares_file
from reporting.refunds.models import RefundPlan
from reporting.refunds.sharing import Choice, propose
from tariffs.results.years import compute_year


class Command(BaseCommand):
    help = _("Ripartisce un rimborso tra le utenze di un anno e lo scrive in CSV, senza registrare nulla.")

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--operator", required=True, metavar="VAT", help=_("partita IVA dell’esercente"))
        parser.add_argument("--year", required=True, type=int, metavar="Y", help=_("anno del registro"))
        parser.add_argument("--amount", metavar="EUR", help=_("se manca: l’eccedenza dell’anno"))
        parser.add_argument("--by", choices=RefundPlan.By.values, default="heat", help=_("se manca: heat"))
        parser.add_argument("--only-over", action="store_true", help=_("solo le reti oltre il proprio vincolo"))

    def handle(
        self, *args: Any, operator: str, year: int, amount: str | None, by: str, only_over: bool, **options: Any
    ) -> None:
        try:
            vat, choice = (
                read_vat(operator.strip()),
                Choice(None if amount is None else parse_typed(amount), by, only_over),
            )
        except Unreadable as error:
            raise Refused([Problem(str(error), "--operator")]) from None
        except ValidationError as error:
            raise Refused(Problem(message, "--amount") for message in error.messages) from None
        try:
            proposal = propose(compute_year(Position.at(vat), year, provisional=True), choice)
        except Refused as refusal:
            raise Refused(map(_at_its_option, refusal.problems)) from None
        for sentence in (*proposal.warnings, *proposal.notes):
            self.stderr.write(_("Avviso: %(notice)s") % {"notice": sentence}, style_func=self.style.WARNING)
        sys.stdout.buffer.write(shares_file(year, proposal.shares, "csv"))


def _at_its_option(problem: Problem) -> Problem:
    option = {"amount_eur": "--amount", "by": "--by", "only_over": "--only-over"}.get(problem.field, "")
    return Problem(problem.message, option)
