"""Answers that a process keeps for its pages, each under what it was worked out from, so that none can go stale.

An entry's hash fixes everything before it, and is the usual key. Whatever is handed over reads the facts instead.
"""

from collections.abc import Callable, Collection, Hashable, Iterable
from functools import lru_cache
from itertools import chain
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
        years: Collection[int] | None = None,
    ) -> list[T]:
        """By network, each as it was found. `find` looks at some networks, or at all.

        With `reads_others` it looks at all after any other fact. `years` are the only ones whose months it reads.
        """
        before = self._kept.find((head.chain, asked))
        places = written_since(before.head, head, reads, reads_others=reads_others) if before else None
        networks = None if places is None else {place.network for place in places if place.is_in(years)}
        found: dict[str, list[T]] = {}
        for item in () if networks == set() else find(networks):
            found.setdefault(self._network_of(item), []).append(item)
        if before and networks is not None:
            found = {code: items for code, items in before.by_network.items() if code not in networks} | found
        if sum(map(len, found.values())) <= MOST_ITEMS:
            self._kept.put((head.chain, asked), _Answer(head, found))
        return list(chain.from_iterable(found[code] for code in sorted(found)))


class Written(NamedTuple):
    network: str
    year: int | None = None  # of a fact that has a month

    def is_in(self, years: Collection[int] | None) -> bool:
        return years is None or self.year is None or self.year in years


def written_since(
    then: Entry, now: Entry, reads: Collection[type[Fact]], *, reads_others: bool = False
) -> set[Written] | None:
    """Where those facts have changed. `None` if they may have anywhere or, with `reads_others`, if any other has."""
    if then.hash == now.hash:
        return set()
    hashes = (then.hash, now.hash)
    tables = _tables_between(then, now, hashes)
    if tables is None or (reads_others and tables - {model.table() for model in reads}):
        return None
    written = [model for model in reads if model.table() in tables]
    if any(_NETWORK not in model.KEY for model in written):
        return None
    return {place for model in written for place in _written_between(model, then, now, hashes)}


@lru_cache(maxsize=256)
def _tables_between(then: Entry, now: Entry, _hashes: Hashable) -> frozenset[str] | None:
    """`None` if `then` is not in the chain: it was rolled back, or a backup restored."""
    if now.previous_hash == then.hash:
        return frozenset(now.content)
    entries = Entry.objects.filter(chain=now.chain, number__range=(then.number, now.number)).order_by("number")
    since = list(entries.values_list("hash", "content"))
    if not since or since[0][0] != then.hash:
        return None
    return frozenset(table for _hash, content in since[1:] for table in content)


@lru_cache(maxsize=64)
def _written_between(model: type[Fact], then: Entry, now: Entry, _hashes: Hashable) -> frozenset[Written]:
    columns = (_NETWORK, "month__year") if "month" in model.KEY else (_NETWORK,)
    rows = model.objects.of(now.chain, now).filter(entry_id__gt=then.pk)
    return frozenset(Written(*row) for row in rows.values_list(*columns).distinct())


_LAST_BESIDES: Kept[Entry] = Kept(256)


def last_besides(head: Entry, models: Collection[type[Fact]]) -> Entry:
    """The last entry up to `head` with any other fact. Every other table reads there as it does at `head`."""
    tables = tuple(sorted(model.table() for model in models))

    def find() -> Entry:
        if head.content.keys() - tables:
            return head
        if known := _LAST_BESIDES.find((head.previous_hash, tables)):
            return known
        entries = Entry.objects.filter(chain=head.chain, number__lte=head.number).order_by("-number")
        return entries.extra(where=["content - %s::text[] <> '{}'"], params=[list(tables)]).first() or head

    return _LAST_BESIDES.get((head.hash, tables), find)
