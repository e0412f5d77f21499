"""A version as it was sealed: what it says, and where it stands in the chains."""

import json
from typing import Any

from registers.files.places import StoreDown
from registers.ledger.models import SHARED_CHAIN, Entry
from registers.ledger.position import Position
from registers.refusals import Refused
from reporting.seals.models import Submission
from reporting.seals.queries import sealed_file


def sealed_content(submission: Submission) -> dict[str, Any]:
    """Its JSON file. Empty if that is lost or altered: a page must still open, and `verify` reports it."""
    try:
        return json.loads(sealed_file(submission, "json").read_bytes())
    except StoreDown:
        raise
    except Refused:
        return {}


def sealed_position(submission: Submission) -> Position:
    """Its receipt, and the one entry after it that is the seal."""
    numbers = dict(receipt.split(":")[:2] for receipt in submission.receipt)
    shared = Entry.objects.get(chain=SHARED_CHAIN, number=int(numbers[SHARED_CHAIN]))
    return Position(str(submission.operator_id), submission.entry, shared)
