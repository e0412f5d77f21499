"""Receipts as people hand them back: typed, pasted from a PDF, or inside the submission's JSON."""

from django.utils.translation import gettext as _

from registers.refusals import Refused
from reporting.verification.checker.supplied import receipts_within


def receipts_in(text: str) -> list[str]:
    if found := receipts_within(text):
        return found
    raise Refused(_("Una ricevuta ha la forma catena:numero:impronta, con un’impronta di 64 cifre esadecimali."))
