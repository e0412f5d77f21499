"""The rows of one write, and what became of them. Those of a long table wait on disk, and go through in pieces."""

import copy
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, groupby
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple, Self, get_args

from django.db.models.base import ModelState

from registers.files import scratch
from registers.files.scratch import Packing, Spool
from registers.ledger.models import F, Fact, Status

NETWORKS_A_SHELF = 16


class Change(NamedTuple):
    fact: Fact
    status: Status
    before: Fact | None


class FactPacking(Packing[Fact]):
    """Facts of one kind, column by column. What many share, such as their file, stays in memory."""

    def __init__(self) -> None:
        self._shared: dict[int, Any] = {}

    def pack(self, items: list[Fact]) -> Any:
        model, states = type(items[0]), list(map(vars, items))
        columns = {
            field.attname: _written(list(map(itemgetter(field.attname), states)))
            for field in model._meta.concrete_fields
        }
        columns |= {name: list(map(attrgetter(name), items)) for name in ("seen", "excused")}
        places = list(map(attrgetter("place"), items))
        headers = self._numbered([getattr(place, "headers", None) for place in places])
        uploads = self._numbered(list(map(attrgetter("upload"), items)))
        return model, columns, list(map(type, places)), list(map(str, places)), headers, uploads

    def _numbered(self, things: list[Any]) -> list[int]:
        numbers = list(map(id, things))
        self._shared.update(zip(numbers, things, strict=True))
        return numbers

    def unpack(self, packed: Any) -> list[Fact]:
        model, columns, *origins = packed
        shared, names, facts = self._shared, (*columns, "_state", "place", "upload"), []
        rows = zip(*map(_read, columns.values()), strict=True)
        for row, kind, text, headers, upload in zip(rows, *origins, strict=True):
            fact, place = model.__new__(model), kind(text)
            if shared[headers] is not None:
                place.headers = shared[headers]
            fact.__dict__ = dict(zip(names, (*row, ModelState(), place, shared[upload])))  # noqa: B905
            facts.append(fact)
        return facts


def _written(column: list[Any]) -> list[Any] | str:
    """Figures as one text, which is several times quicker than pickling each."""
    return " ".join(map(str, column)) if set(map(type, column)) == {Decimal} else column


def _read(column: list[Any] | str) -> Iterable[Any]:
    return map(Decimal, column.split()) if isinstance(column, str) else column


class Proposal(Spool[Fact]):
    """Facts to record. Once those that can go `IN_PIECES` are more than one piece, they are shelved by network.

    So a piece has every row of its networks, wherever the files had them: rows with the same key meet in it, and it
    can be compared and judged by itself.
    """

    def __init__(self, held: Iterable[Fact] = ()) -> None:
        super().__init__(held, FactPacking())
        self._divisible = 0
        self._shelf_of: dict[tuple[Any, ...], tuple[Any, ...]] = {}

    def append(self, fact: Fact) -> bool:
        """True if the fact stays in memory."""
        self._divisible += fact.IN_PIECES
        if not fact.IN_PIECES or self._divisible <= scratch.PIECE:
            self.held.append(fact)
            return True
        if not self._shelf_of:
            for earlier in (own for own in self.held if own.IN_PIECES):
                self._shelve(earlier)
            self.held = [own for own in self.held if not own.IN_PIECES]
        self._shelve(fact)
        return False

    def _shelve(self, fact: Any) -> None:
        key = (fact.operator_id, type(fact), fact.network)
        if (shelf := self._shelf_of.get(key)) is None:
            shelf = self._shelf_of[key] = (*key[:2], len(self._shelf_of) // NETWORKS_A_SHELF)
        self.shelves.add(shelf, fact)

    def of_kind(self, model: type[F]) -> list[F]:
        facts = self if model.IN_PIECES else self.held
        return [fact for fact in facts if isinstance(fact, model)]

    def operators(self) -> list[str | None]:
        shelved = (operator for operator, _model, _number in self.shelves.names())
        return list(dict.fromkeys(chain((fact.operator_id for fact in self.held), shelved)))

    def pieces(self, operator: str | None) -> Iterator[list[Fact]]:
        """Of the shelved facts, each of one kind."""
        own = sorted((shelf for shelf in self.shelves.names() if shelf[0] == operator), key=lambda s: s[1].table())
        for _model, shelves in groupby(own, itemgetter(1)):
            yield from self.shelves.pieces(shelves)

    def keep(self, wanted: Callable[[Fact], bool]) -> None:
        kept = Proposal()
        for fact in filter(wanted, self):
            kept.append(fact)
        vars(self).update(vars(kept))


class _ChangePacking(Packing[Change]):
    def __init__(self) -> None:
        self._facts = FactPacking()

    def pack(self, items: list[Change]) -> Any:
        facts, statuses, befores = map(list, zip(*items, strict=True))
        stored = [before for before in befores if before is not None]
        return self._facts.pack(facts), statuses, list(map(bool, befores)), stored and self._facts.pack(stored)

    def unpack(self, packed: Any) -> list[Change]:
        facts, statuses, follows, stored = packed
        earlier = iter(stored and self._facts.unpack(stored))
        befores = (next(earlier) if has_one else None for has_one in follows)
        return list(map(Change._make, zip(self._facts.unpack(facts), statuses, befores, strict=True)))


class Changes(Spool[Change]):
    """What a write does to each row. Counting them reads nothing from the disk."""

    def __init__(self, held: Iterable[Change] = ()) -> None:
        super().__init__(held, _ChangePacking())
        self._shelved: dict[type[Fact], Counter[str]] = defaultdict(Counter)

    def shelve(self, piece: Sequence[Change]) -> None:
        """Of one operator and kind, with every row of its networks."""
        if piece:
            self._shelved[type(piece[0].fact)].update(map(attrgetter("status"), piece))
            self.shelves.extend(len(self.shelves), piece)
            self.shelves.flush()

    def pieces(self) -> Iterator[list[Change]]:
        """Those in memory, then each as it was shelved."""
        return chain([self.held], (list(self.shelves.read(name)) for name in self.shelves.names()))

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

    def only(self, wanted: Callable[[Change], bool], statuses: Sequence[str] = get_args(Status)) -> "Changes":
        pieces = self.pieces() if self._shelves(statuses) else iter([self.held])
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
