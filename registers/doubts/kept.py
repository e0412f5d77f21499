"""The answers of the checks on large tables, brought up to date network by network."""

from collections.abc import Callable, Collection, Hashable, Iterable

from registers.doubts.doubt import Doubt
from registers.ledger.kept import KeptByNetwork
from registers.ledger.models import Entry, Fact

MOST_KEPT = 512

_ANSWERS: KeptByNetwork[Doubt] = KeptByNetwork(MOST_KEPT, lambda doubt: doubt.key[0])


def by_network(
    asked: Hashable,
    head: Entry,
    reads: Collection[type[Fact]],
    find: Callable[[set[str] | None], Iterable[Doubt]],
    years: Collection[int] | None = None,
) -> list[Doubt]:
    """`find` looks at some networks or at all, in those `years`. Each doubt's key starts with the network."""
    return sorted(_ANSWERS.get(asked, head, reads, find, years=years), key=lambda doubt: doubt.key)
