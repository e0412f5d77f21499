"""The answers of the checks on large tables, brought up to date network by network.

After one cell is saved, the next page then reads one network again and not the whole year.
"""

from collections.abc import Callable, Collection, Hashable, Iterable
from typing import NamedTuple

from registers.doubts.doubt import Doubt
from registers.ledger.models import Entry, Fact

MOST_KEPT = 512
_NETWORK: str = "network"


class _Answer(NamedTuple):
    head: Entry
    doubts: list[Doubt]


_ANSWERS: dict[Hashable, _Answer] = {}


def by_network(
    asked: Hashable,
    head: Entry,
    reads: Collection[type[Fact]],
    find: Callable[[set[str] | None], Iterable[Doubt]],
) -> list[Doubt]:
    """`find` looks at some networks, or at all. The key of each of its doubts starts with the network."""
    before = _ANSWERS.get(asked)
    networks = _changed_since(before.head, head, reads) if before else None
    standing = (
        [doubt for doubt in before.doubts if doubt.key[0] not in networks] if before and networks is not None else []
    )
    doubts = sorted([*standing, *(() if networks == set() else find(networks))], key=lambda doubt: doubt.key)
    if len(_ANSWERS) >= MOST_KEPT:
        _ANSWERS.clear()
    _ANSWERS[asked] = _Answer(head, doubts)
    return doubts


def _changed_since(then: Entry, now: Entry, reads: Collection[type[Fact]]) -> set[str] | None:
    """`None` if any network may have, or if `then` is not in the chain: it was rolled back, or a backup restored."""
    entries = Entry.objects.filter(chain=now.chain, number__range=(then.number, now.number)).order_by("number")
    since = list(entries.values_list("hash", "content"))
    if not since or since[0][0] != then.hash:
        return None
    tables = {table for _hash, content in since[1:] for table in content}
    networks: set[str] = set()
    for model in (model for model in reads if model.table() in tables):
        if _NETWORK not in model.KEY:
            return None
        networks.update(
            model.objects.of(now.chain).filter(entry_id__gt=then.pk).values_list(_NETWORK, flat=True).distinct()
        )
    return networks
