"""Receipts as people hand them back: typed, pasted from a PDF, or inside the submission's JSON."""

import re

from django.utils.translation import gettext as _

from registers.refusals import Refused

# A long line wraps in a PDF, so a pasted hash may hold white space.
_RECEIPT = re.compile(r"(shared|[0-9]{11})\s*:\s*([0-9]{1,15})\s*:((?:\s*[0-9a-fA-F]){64})")


def receipts_in(text: str) -> list[str]:
    found = [f"{chain}:{number}:{''.join(digits.split())}" for chain, number, digits in _RECEIPT.findall(text)]
    if not found or len(found) != len(re.findall(r"(?:shared|[0-9]{11})\s*:\s*[0-9]+\s*:", text)):
        raise Refused(_("Una ricevuta ha la forma catena:numero:impronta, con un’impronta di 64 cifre esadecimali."))
    return found
