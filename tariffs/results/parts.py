"""Replaces stale results: a few at once, and many in parts that several processes share.

No two parts of an operator overlap, and whoever replaces a result holds the part that covers it, and reads the facts
only after taking it. So a result is never overwritten by an older one, and an edit waits for no part but its own.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from registers.ledger.kept import Kept
from registers.ledger.position import Position
from registers.months import months_of
from tariffs.method.inputs import Inputs
from tariffs.method.months import compute_months
from tariffs.results import storage
from tariffs.results.loading import figures_in_pieces, load_inputs
from tariffs.results.models import MonthResult, Recompute

PART = 1000  # results, each of a network and month. Up to twice as many are priced at once
MOST_HANDS = 4


class Stale(NamedTuple):
    """These months, all of one year, of each of these networks."""

    months: set[date]
    networks: set[str]

    @classmethod
    def of(cls, part: Recompute) -> "Stale":
        first, last = part.first_month, part.last_month
        assert first
        assert last
        return cls({month for month in months_of(first.year) if first <= month <= last}, set(part.networks or ()))

    def meets(self, other: "Stale") -> bool:
        return not (self.months.isdisjoint(other.months) or self.networks.isdisjoint(other.networks))


def _waiting(operator: str) -> QuerySet[Recompute]:
    parts = Recompute.objects.filter(is_part=True).order_by("id")
    return parts.filter(operator=operator) if operator else parts


def hands(operator: str = "") -> int:
    return min(_waiting(operator).count(), MOST_HANDS)


def is_large(stale: Sequence[Stale]) -> bool:
    return sum(len(months) * len(networks) for months, networks in stale) > 2 * PART


def price_now(operator: str, stale: Sequence[Stale]) -> None:
    """Within the operator's turn, as is `cut`."""
    _take_those_meeting(operator, stale)
    position = Position.at(operator)
    for own in stale:
        _replace(position, own, Kept(1))


def cut(operator: str, stale: Sequence[Stale], entry_id: int) -> None:
    """Parts that still wait for the same results are cut anew with them."""
    earlier = _take_those_meeting(operator, stale)
    networks: dict[date, set[str]] = defaultdict(set)
    for own in (*stale, *map(Stale.of, earlier)):
        for month in own.months:
            networks[month] |= own.networks
    Recompute.objects.filter(pk__in=[part.pk for part in earlier]).delete()
    common = {"entry_id": entry_id, "operator": operator, "carries_forward": False, "is_part": True}
    Recompute.objects.bulk_create(
        Recompute(first_month=first, last_month=last, networks=codes[start : start + PART], **common)
        for first, last, codes in _runs(networks)
        for start in range(0, len(codes), PART)
    )


def _runs(networks: dict[date, set[str]]) -> Iterator[tuple[date, date, list[str]]]:
    """Months in a row, of one year and with the same networks, for as long as they fit in a part."""
    left = sorted(networks)
    while left:
        first = last = left.pop(0)
        for month in months_of(first.year)[first.month :]:
            if networks.get(month) != networks[first] or (month.month - first.month + 1) * len(networks[first]) > PART:
                break
            last = left.pop(0)
        yield first, last, sorted(networks[first])


def _take_those_meeting(operator: str, stale: Sequence[Stale]) -> list[Recompute]:
    """Waits for any that is being priced."""
    meeting = [part.pk for part in _waiting(operator) if any(map(Stale.of(part).meets, stale))]
    return list(_waiting(operator).filter(pk__in=meeting).select_for_update())


def price_all(operator: str = "") -> None:
    """Together with any other process that is at it. Returns when no part is left."""
    inputs: Kept[Inputs] = Kept(1)
    while _price_one(operator, inputs):
        pass


@transaction.atomic
def _price_one(operator: str, inputs: Kept[Inputs]) -> bool:
    """A free one. With none, it waits for one that is taken: that process may die, or be an edit that gives it back."""
    waiting = _waiting(operator)
    if part := waiting.select_for_update(skip_locked=True).first() or waiting.select_for_update().first():
        _replace(Position.at(part.operator), Stale.of(part), inputs)
        part.delete()
    return bool(part) or waiting.exists()


def _replace(position: Position, stale: Stale, inputs: Kept[Inputs]) -> None:
    months = sorted(stale.months)
    year = months[0].year
    MonthResult.objects.filter(operator=position.operator, month__in=months, network__among=stale.networks).delete()
    for volumes, drivers in figures_in_pieces(position, months, stale.networks):
        known = inputs.get((position.heads, year), lambda: load_inputs(position, year))
        storage.store(position, compute_months(known, volumes, drivers))
