"""Reads the register as it stood at one place in its chains."""

from dataclasses import dataclass
from datetime import UTC, datetime
from operator import itemgetter
from typing import Any, NamedTuple, Self, TypeVar

from registers.ledger.models import SHARED_CHAIN, AsOf, Entry, Fact

Row = TypeVar("Row", bound=NamedTuple)

_BEFORE_ALL = datetime(1, 1, 2, tzinfo=UTC)


@dataclass(frozen=True)
class Position:
    """A place in an operator's chain and in the shared one.

    Every read at a position gives the same rows, whatever is being written meanwhile, and for ever after.
    """

    operator: str
    own: Entry | None
    shared: Entry | None

    @classmethod
    def at(cls, operator: str, as_of: datetime | None = None) -> Self:
        entries = Entry.objects.order_by("-number")
        if as_of is not None:
            entries = entries.filter(recorded_at__lte=as_of)
        # The operator's first: whatever shared value its rows rely on is then visible too.
        own = entries.filter(chain=operator).first()
        return cls(operator, own, entries.filter(chain=SHARED_CHAIN).first())

    @property
    def heads(self) -> tuple[str | None, str | None]:
        """The two hashes, which fix every fact: a key for whatever is worked out from them."""
        return self.own.hash if self.own else None, self.shared.hash if self.shared else None

    def _place_of(self, model: type[Fact]) -> tuple[str | None, AsOf]:
        operator, entry = (None, self.shared) if model.CHAIN == "shared" else (self.operator, self.own)
        return operator, entry or _BEFORE_ALL

    def current(self, model: type[Fact]) -> Any:
        """The queryset of the model's rows in force."""
        return model.objects.current(*self._place_of(model))

    def rows(self, model: type[Fact], plain: type[Row], **key_filters: Any) -> list[Row]:
        """The same as plain values. For a whole year, picking the last revisions here is quicker than in SQL."""
        revisions = model.objects.of(*self._place_of(model)).filter(**key_filters).order_by("id")
        key_of = itemgetter(*map(plain._fields.index, model.KEY))
        stored = [name for name in plain._fields if name == "id" or name in model.columns()]
        others = tuple(plain._field_defaults[name] for name in plain._fields[len(stored) :])
        rows = list(revisions.values_list(*stored, "withdrawn"))
        latest = dict(zip(map(key_of, rows), rows, strict=True))
        return [tuple.__new__(plain, row[:-1] + others) for row in latest.values() if not row[-1]]
