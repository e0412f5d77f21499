"""Confirming doubts that are already in the register, and taking a confirmation back."""

from collections.abc import Collection
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from registers.doubts.checks import confirmation, confirmations_for, doubts_of
from registers.doubts.doubt import Doubt
from registers.doubts.models import Confirmation
from registers.ledger import chain
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused


class Standing(NamedTuple):
    doubt: Doubt
    confirmed: Confirmation | None


def standings(vat: str, year: int) -> list[Standing]:
    """The open ones first."""
    given = {row.mark: row for row in confirmations_for(vat).select_related("entry")}
    found = (Standing(doubt, given.get(doubt.mark)) for doubt in doubts_of(vat, year))
    return sorted(found, key=lambda standing: standing.confirmed is not None)


@transaction.atomic
def confirm(vat: str, year: int, marks: Collection[str], *, author: str, reason: str = "") -> Outcome:
    """An operator's word on one of the installation's values holds for that operator alone."""
    chain.lock(vat)
    known = {doubt.mark: doubt for doubt in doubts_of(vat, year)}
    if not marks:
        raise Refused(_("Scegli le cifre che hai controllato."))
    if not known.keys() >= set(marks):
        message = _("Una di queste cifre è cambiata nel frattempo: controlla di nuovo l’elenco.")
        raise Refused([Problem(message, code="stale")])
    return record((confirmation(vat, known[mark]) for mark in marks), author=author, reason=reason, action="confirm")


def reopen(vat: str, marks: Collection[str], *, author: str, reason: str = "") -> Outcome:
    given = (row for row in Confirmation.objects.current(vat) if row.mark in marks)
    return record((row.withdrawal() for row in given), author=author, reason=reason, action="confirm")
