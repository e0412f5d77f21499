"""Answers that a process keeps for its pages, each under what it was worked out from, so that none can go stale.

An entry's hash fixes everything before it, and is the usual key. Whatever is handed over reads the facts instead.
"""

from collections.abc import Callable, Collection, Hashable, Iterable
from threading import Lock
from typing import Generic, NamedTuple, TypeVar

from registers.ledger.models import Entry, Fact

T = TypeVar("T")

MOST_ITEMS = 60_000  # a longer answer by network is worked out each time, rather than fill the memory
_NETWORK: str = "network"


class Kept(Generic[T]):
    """The answers last used. Threads share them, so nobody may change one."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, Lock()
        self._answers: dict[Hashable, T] = {}

    def find(self, key: Hashable) -> T | None:
        return self._answers.get(key)

    def get(self, key: Hashable, work: Callable[[], T]) -> T:
        found = self.find(key)
        return self.put(key, work() if found is None else found)

    def put(self, key: Hashable, answer: T) -> T:
        with self._lock:
            self._answers.pop(key, None)
            self._answers[key] = answer
            if len(self._answers) > self._most:
                del self._answers[next(iter(self._answers))]
        return answer


class _Answer(NamedTuple, Generic[T]):
    head: Entry
    by_network: dict[str, list[T]]


class KeptByNetwork(Generic[T]):
    """After one cell is saved, the next page reads one network again and not the whole year."""

    def __init__(self, most: int, network_of: Callable[[T], str]) -> None:
        self._kept: Kept[_Answer[T]] = Kept(most)
        self._network_of = network_of

    def get(
        self,
        asked: Hashable,
        head: Entry,
        reads: Collection[type[Fact]],
        find: Callable[[set[str] | None], Iterable[T]],
        *,
        reads_others: bool = False,
    ) -> list[T]:
        """In no order. `find` looks at some networks, or at all; with `reads_others`, at all after any other fact."""
        before = self._kept.find((head.chain, asked))
        networks = _changed_since(before.head, head, reads, reads_others) if before else None
        found: dict[str, list[T]] = {}
        for item in () if networks == set() else find(networks):
            found.setdefault(self._network_of(item), []).append(item)
        if before and networks is not None:
            found = {code: items for code, items in before.by_network.items() if code not in networks} | found
        if sum(map(len, found.values())) <= MOST_ITEMS:
            self._kept.put((head.chain, asked), _Answer(head, found))
        return [item for items in found.values() for item in items]


def _changed_since(then: Entry, now: Entry, reads: Collection[type[Fact]], reads_others: bool) -> set[str] | None:
    """`None` if any network may have, or if `then` is not in the chain: it was rolled back, or a backup restored."""
    if then.hash == now.hash:
        return set()
    entries = Entry.objects.filter(chain=now.chain, number__range=(then.number, now.number)).order_by("number")
    since = list(entries.values_list("hash", "content"))
    if not since or since[0][0] != then.hash:
        return None
    tables = {table for _hash, content in since[1:] for table in content}
    if reads_others and tables - {model.table() for model in reads}:
        return None
    networks: set[str] = set()
    for model in (model for model in reads if model.table() in tables):
        if _NETWORK not in model.KEY:
            return None
        networks.update(
            model.objects.of(now.chain).filter(entry_id__gt=then.pk).values_list(_NETWORK, flat=True).distinct()
        )
    return networks
