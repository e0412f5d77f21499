"""What a write does to each row. Those of a long table wait on disk, piece by piece."""

import copy
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, compress
from typing import Any, NamedTuple, Self, get_args

from registers.files.scratch import Packing, Spool
from registers.ledger.blocks import Block
from registers.ledger.models import Fact, Status
from registers.ledger.pieces import FactPacking

STATUSES: tuple[Status, ...] = get_args(Status)
FRESH = ("new", "changed")


class Change(NamedTuple):
    fact: Fact
    status: Status
    before: Fact | None


class Compared(Sequence[Change]):
    """Changes as three columns."""

    def __init__(self, facts: Sequence[Fact], statuses: list[Status], befores: Sequence[Fact | None]) -> None:
        self.facts, self.statuses, self.befores = facts, statuses, befores

    @classmethod
    def of(cls, changes: Sequence[Change]) -> "Compared":
        if isinstance(changes, Compared):
            return changes
        facts, statuses, befores = ([change[at] for change in changes] for at in range(3))
        return cls(facts, statuses, befores)  # type: ignore[arg-type]

    @classmethod
    def all_new(cls, facts: Sequence[Fact]) -> Self:
        return cls(facts, ["new"] * len(facts), [None] * len(facts))

    def __len__(self) -> int:
        return len(self.statuses)

    def __iter__(self) -> Iterator[Change]:
        return map(Change, self.facts, self.statuses, self.befores)

    def __getitem__(self, index: Any) -> Any:
        parts: Any = self.facts[index], self.statuses[index], self.befores[index]
        return Compared(*parts) if isinstance(index, slice) else Change(*parts)

    def facts_that_are(self, statuses: Collection[str]) -> Sequence[Fact]:
        if set(self.statuses).issubset(statuses):
            return self.facts
        wanted = list(compress(range(len(self)), map(statuses.__contains__, self.statuses)))
        return self.facts.at(wanted) if isinstance(self.facts, Block) else [self.facts[at] for at in wanted]


class _ChangePacking(Packing[Change]):
    def __init__(self) -> None:
        self._facts = FactPacking()

    def join(self, runs: Sequence[Sequence[Change]]) -> Sequence[Change]:
        return runs[0] if len(runs) == 1 else super().join(runs)

    def pack(self, items: Sequence[Change]) -> Any:
        changes = Compared.of(items)
        follows = list(map(bool, changes.befores))
        stored: Any = list(compress(changes.befores, follows))
        return self._facts.pack(changes.facts), changes.statuses, follows, stored and self._facts.pack(stored)

    def unpack(self, packed: Any) -> Compared:
        facts, statuses, follows, stored = packed
        earlier = iter(stored and self._facts.unpack(stored))
        return Compared(self._facts.unpack(facts), statuses, [next(earlier) if one else None for one in follows])


class Changes(Spool[Change]):
    """What a write does to each row. Counting them reads nothing from the disk."""

    def __init__(self, held: Iterable[Change] = ()) -> None:
        super().__init__(held, _ChangePacking())
        self._shelved: dict[type[Fact], Counter[str]] = defaultdict(Counter)

    def shelve(self, piece: Sequence[Change]) -> None:
        """Of one operator and kind, with every row of its networks."""
        if piece:
            self._shelved[type(piece[0].fact)].update(Compared.of(piece).statuses)
            self.shelves.extend(len(self.shelves), piece)
            self.shelves.flush()

    def __iter__(self) -> Iterator[Change]:
        return chain.from_iterable(self.pieces())

    def pieces(self) -> Iterator[Compared]:
        """Those in memory, then each as it was shelved."""
        shelved = (piece for name in self.shelves.names() for piece in self.shelves.pieces([name]))
        return map(Compared.of, chain([self.held], shelved))

    def counts(self) -> dict[type[Fact], Counter[str]]:
        """New, unchanged and changed rows of each kind."""
        counts: dict[type[Fact], Counter[str]] = defaultdict(Counter)
        for change in self.held:
            counts[type(change.fact)][change.status] += 1
        for model, shelved in self._shelved.items():
            counts[model] += shelved
        return dict(counts)

    def having(self, *statuses: str) -> Iterator[Change]:
        return (change for change in (self if self._shelves(statuses) else self.held) if change.status in statuses)

    def only(self, wanted: Callable[[Change], bool], statuses: Sequence[str] = STATUSES) -> "Changes":
        pieces: Iterable[Sequence[Change]] = self.pieces() if self._shelves(statuses) else [self.held]
        chosen = ([change for change in piece if change.status in statuses and wanted(change)] for piece in pieces)
        kept = Changes(next(chosen))
        for piece in chosen:
            kept.shelve(piece)
        return kept

    def _shelves(self, statuses: Sequence[str]) -> bool:
        return any(counts[status] for counts in self._shelved.values() for status in statuses)

    def without(self, model: type[Fact]) -> Self:
        """For a kind that never goes in pieces."""
        others = copy.copy(self)
        others.held = [change for change in self.held if not isinstance(change.fact, model)]
        return others
