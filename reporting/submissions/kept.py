"""The closing checklist as a page shows it. A seal never reads this: it reviews the year again, from the facts."""

from django.utils import timezone
from django.utils.translation import get_language

from registers.invoices.reconciliation.cells import is_updating
from registers.ledger.kept import Kept
from registers.ledger.position import Position
from reporting.submissions.sealing import Review, review
from tariffs.results.recompute import is_pending

_REVIEWS: Kept[Review] = Kept(2)  # each holds every cell and line of its year


def kept_review(operator: str, year: int, *, afresh: bool = False) -> Review:
    """It also reads allocations and results, which follow from the facts once no job is under way."""
    key = (Position.at(operator).heads, year, get_language(), timezone.localdate())
    if is_updating(operator) or is_pending(operator):
        return review(operator, year)
    return _REVIEWS.put(key, review(operator, year)) if afresh else _REVIEWS.get(key, lambda: review(operator, year))
