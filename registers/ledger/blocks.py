"""Many rows of one kind, column by column. Checking, hashing and storing them then makes no object for each."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple, Self, overload

from django.db.models.base import ModelState

from registers.ledger.models import Fact

if TYPE_CHECKING:
    from registers.files.store import Upload

SOURCE, SPOT = "_source", "_spot"  # the columns that give a row's `upload` and `place`
_UNSTORED = ("seen", "excused")


class Source(NamedTuple):
    """What many rows share."""

    place: Callable[[Any], str]  # from a row's spot, such as its number in a sheet
    upload: "Upload | None"


class Block(Sequence[Fact]):
    """Reads as a list of facts, each made when it is asked for: changing one changes nothing here."""

    def __init__(self, model: type[Fact], columns: dict[str, Any]) -> None:
        """A column is a list, or figures as `packed` gives them."""
        self.model, self._columns = model, columns

    def column(self, name: str) -> list[Any]:
        if isinstance(values := self._columns[name], str):
            values = self._columns[name] = list(map(Decimal, values.split()))
        return values

    @cached_property
    def columns(self) -> dict[str, list[Any]]:
        for name in self._columns:
            self.column(name)
        return self._columns

    def packed(self) -> dict[str, Any]:
        """With each column of figures as one text, which is several times quicker than pickling them."""
        return {
            name: " ".join(map(str, own)) if type(own[0]) is Decimal and set(map(type, own)) == {Decimal} else own
            for name, own in self._columns.items()
        }

    @classmethod
    def proposed(
        cls, model: type[Fact], operator: str | None, values: dict[str, list[Any]], source: Source, spots: list[Any]
    ) -> Self:
        """As `Fact.proposed` for each spot."""
        blank = model.proposed(operator, {})
        columns = {name: values.get(name) or [getattr(blank, name)] * len(spots) for name in _names(model)}
        return cls(model, columns | {SOURCE: [source] * len(spots), SPOT: spots})

    @classmethod
    def of(cls, facts: Sequence[Fact], source_of: Callable[[Fact], Source]) -> Self:
        """Of one kind. A row's spot is the text of its place."""
        model = type(facts[0])
        columns = {name: column(facts, name) for name in _names(model)}
        return cls(model, columns | {SOURCE: list(map(source_of, facts)), SPOT: list(map(str, column(facts, "place")))})

    @classmethod
    def joined(cls, blocks: Sequence["Block"]) -> Self:
        columns: dict[str, list[Any]] = {name: [] for name in blocks[0].columns}
        for block in blocks:
            for name, values in block.columns.items():
                columns[name] += values
        return cls(blocks[0].model, columns)

    def __len__(self) -> int:
        return len(self.column(SPOT))

    def __iter__(self) -> Iterator[Fact]:
        return map(self._fact, zip(*self.columns.values(), strict=True))

    @overload
    def __getitem__(self, index: int) -> Fact: ...
    @overload
    def __getitem__(self, index: slice) -> "Block": ...
    def __getitem__(self, index: int | slice) -> "Fact | Block":
        if isinstance(index, slice):
            return Block(self.model, {name: values[index] for name, values in self.columns.items()})
        return self._fact(values[index] for values in self.columns.values())

    def _fact(self, row: Iterable[Any]) -> Fact:
        fact = self.model.__new__(self.model)
        state = fact.__dict__ = dict(zip(self.columns, row))  # noqa: B905
        source = state.pop(SOURCE)
        state.update(_state=ModelState(), place=source.place(state.pop(SPOT)), upload=source.upload)
        return fact

    def at(self, indexes: Sequence[int]) -> "Block":
        columns = self.columns.items()
        return Block(self.model, {name: list(map(values.__getitem__, indexes)) for name, values in columns})

    @cached_property
    def sources(self) -> list[Source]:
        own = self.column(SOURCE)
        return list(dict(zip(map(id, own), own, strict=True)).values())


def _names(model: type[Fact]) -> tuple[str, ...]:
    return (*(field.attname for field in model._meta.concrete_fields), *_UNSTORED)


# These take a block or any other sequence of facts.


def column(facts: Sequence[Fact], name: str) -> list[Any]:
    return facts.column(name) if isinstance(facts, Block) else list(map(attrgetter(name), facts))


def fill(facts: Sequence[Fact], name: str, values: list[Any]) -> None:
    if isinstance(facts, Block):
        facts.columns[name] = values
    else:
        for fact, value in zip(facts, values, strict=True):
            vars(fact)[name] = value


def keys(facts: Sequence[Fact], names: Sequence[str]) -> Iterator[tuple[Any, ...]]:
    return zip(*(column(facts, name) for name in names), strict=True) if names else repeat((), len(facts))


def uploads(facts: Sequence[Fact]) -> dict["Upload | None", None]:
    holders: Iterable[Source | Fact] = facts.sources if isinstance(facts, Block) else facts
    return dict.fromkeys(holder.upload for holder in holders)


def by_table(facts: Iterable[Fact]) -> dict[tuple[str | None, type[Fact]], Sequence[Fact]]:
    """By operator and kind. A block that is all one operator's stays as it is."""
    if isinstance(facts, Block) and len(operators := set(facts.column("operator_id"))) == 1:
        return {(operators.pop(), facts.model): facts}
    tables: dict[tuple[str | None, type[Fact]], Any] = {}
    for fact in facts:
        tables.setdefault((fact.operator_id, type(fact)), []).append(fact)
    return tables
