"""Reads the published values into the method's plain market."""

from datetime import date
from functools import lru_cache

from registers.ledger import chain
from registers.ledger.models import Entry
from registers.ledger.position import Position
from tariffs.market.models import MarketConfirmation, MarketValue, read_brackets
from tariffs.method.market import Market, Schedule


def load_market(first: date | None, last: date, position: Position | None = None) -> Market:
    """The schedules that touch the period, now or at that position."""
    head = position.shared if position else chain.head(None)
    return Market(_schedules(first or date.min, last, head, head.hash) if head else ())


@lru_cache(maxsize=16)
def _schedules(first: date, last: date, head: Entry, _hash: str) -> tuple[Schedule, ...]:
    """A head's hash fixes everything before it, so what is kept here cannot go stale."""
    rows = MarketValue.objects.current(None, head).filter(first_month__lte=last, last_month__gte=first)
    confirmed = set(MarketConfirmation.objects.current(None, head).values_list("value_id", flat=True))
    columns = (*MarketValue.KEY, "unit", "brackets", "source", "id", "second_hand")
    return tuple(
        Schedule._make((*place, read_brackets(brackets), source, pk, second_hand and pk not in confirmed))
        for *place, brackets, source, pk, second_hand in rows.order_by("id").values_list(*columns)
    )
