"""The rows of one write. Those of a long table wait on disk, and go through in pieces."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

from registers.files import scratch
from registers.files.scratch import Packing, Spool
from registers.ledger.blocks import SOURCE, Block, Source, by_table, column
from registers.ledger.models import F, Fact

NETWORKS_A_SHELF = 16


class FactPacking(Packing[Fact]):
    """Facts of one kind, as a block. What many share, such as their file, stays in memory."""

    def __init__(self) -> None:
        self._sources: dict[int, Source] = {}  # by their own identity
        self._made: dict[tuple[type[str], int, int], Source] = {}

    def join(self, runs: Sequence[Sequence[Fact]]) -> Block:
        return Block.joined([run if isinstance(run, Block) else Block.of(run, self._source_of) for run in runs])

    def _source_of(self, fact: Fact) -> Source:
        kind, headers = type(fact.place), getattr(fact.place, "headers", None)
        if (key := (kind, id(headers), id(fact.upload))) not in self._made:
            self._made[key] = Source(partial(_place, kind, headers), fact.upload)
        return self._made[key]

    def pack(self, items: Sequence[Fact]) -> Any:
        block = items if isinstance(items, Block) else self.join([items])
        self._sources.update((id(source), source) for source in block.sources)
        return block.model, block.packed() | {SOURCE: list(map(id, block.column(SOURCE)))}

    def unpack(self, packed: Any) -> Block:
        model, columns = packed
        return Block(model, columns | {SOURCE: list(map(self._sources.__getitem__, columns[SOURCE]))})


def _place(kind: type[str], headers: object, text: str) -> str:
    place: Any = kind(text)
    if headers is not None:
        place.headers = headers
    return place


class Proposal(Spool[Fact]):
    """Facts to record. Once those that can go `IN_PIECES` are more than one piece, they are shelved by network.

    So a piece has every row of its networks, wherever the files had them: rows with the same key meet in it, and it
    can be compared and judged by itself.
    """

    def __init__(self, held: Iterable[Fact] = ()) -> None:
        super().__init__(held, FactPacking())
        self._divisible = 0
        self._networks = 0
        self._shelf_of: dict[tuple[str | None, type[Fact]], dict[str, int]] = defaultdict(dict)

    @property
    def is_long(self) -> bool:
        return self._divisible > scratch.PIECE

    def append(self, fact: Fact) -> bool:
        """True if the fact stays in memory."""
        self._divisible += fact.IN_PIECES
        if not (fact.IN_PIECES and self.is_long):
            self.held.append(fact)
            return True
        if not self._networks:
            for earlier in (own for own in self.held if own.IN_PIECES):
                self._shelve(earlier)
            self.held = [own for own in self.held if not own.IN_PIECES]
        self._shelve(fact)
        return False

    def shelve_block(self, block: Block) -> None:
        """As `append` for each row, once the proposal `is_long`."""
        if not block:
            return
        [table] = by_table(block)
        networks = column(block, "network")
        own = {network: self._number(table, network) for network in dict.fromkeys(networks)}
        numbers = list(map(own.__getitem__, networks))
        if (ordered := sorted(numbers)) != numbers:
            block = block.at(sorted(range(len(numbers)), key=numbers.__getitem__))
        start = 0
        while start < len(ordered):
            stop = bisect_right(ordered, ordered[start])
            self.shelves.extend((*table, ordered[start]), block[start:stop])
            start = stop

    def _shelve(self, fact: Any) -> None:
        table: Any = fact.operator_id, type(fact)
        self.shelves.add((*table, self._number(table, fact.network)), fact)

    def _number(self, table: tuple[str | None, type[Fact]], network: str) -> int:
        numbers = self._shelf_of[table]
        if network not in numbers:
            numbers[network] = self._networks // NETWORKS_A_SHELF
            self._networks += 1
        return numbers[network]

    def of_kind(self, model: type[F]) -> list[F]:
        facts = self if model.IN_PIECES else self.held
        return [fact for fact in facts if isinstance(fact, model)]

    def __iter__(self) -> Iterator[Fact]:
        shelved = (piece for operator in self.operators() for piece in self.pieces(operator))
        return chain(self.held, chain.from_iterable(shelved))

    def operators(self) -> list[str | None]:
        shelved = (operator for operator, _model, _number in self.shelves.names())
        return list(dict.fromkeys(chain((fact.operator_id for fact in self.held), shelved)))

    def pieces(self, operator: str | None) -> Iterator[Sequence[Fact]]:
        """Of the shelved facts, each a block."""
        own = sorted((shelf for shelf in self.shelves.names() if shelf[0] == operator), key=lambda s: s[1].table())
        for _model, shelves in groupby(own, itemgetter(1)):
            yield from self.shelves.pieces(shelves)

    def keep(self, wanted: Callable[[Fact], bool]) -> None:
        kept = Proposal()
        for fact in filter(wanted, self):
            kept.append(fact)
        vars(self).update(vars(kept))
