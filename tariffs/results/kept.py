"""What pages read of a year again and again, kept until something that it rests on changes."""

from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from operator import attrgetter
from typing import Generic, NamedTuple, Self, TypeVar

from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.utils import timezone
from django.utils.translation import get_language

from registers.invoices.reconciliation.cells import Cell, is_updating, kept_cells
from registers.ledger.kept import Kept, KeptByNetwork, Written, last_besides, written_since
from registers.ledger.models import Entry, Fact, fact_models
from registers.ledger.position import Position
from registers.masterdata.models import OperatorProfile
from registers.months import months_of
from tariffs.contracts.models import GrantedCoefficient, SafeguardChoice
from tariffs.method import inputs
from tariffs.method.driver_sources import Sources
from tariffs.method.months import MonthTotals
from tariffs.points.sums import FIGURES
from tariffs.results import storage
from tariffs.results.loading import load_figures, load_sources
from tariffs.results.models import MonthResult
from tariffs.results.recompute import is_pending

T = TypeVar("T")

# The method reads them, though no stored result changes with them.
_WITHOUT_REACH = (OperatorProfile, GrantedCoefficient, SafeguardChoice)
# PostgreSQL's own name for a version of a row: the transaction that wrote it, and where.
_VERSION = RawSQL("xmin::text || ctid::text", ())

Versions = dict[str, MonthTotals]

_TOTALS: Kept[Versions] = Kept(16)
_SOURCES: Kept[tuple[Sources | None]] = Kept(8)
_YEARS_FIGURES: KeptByNetwork[inputs.Volume | inputs.Driver] = KeptByNetwork(4, attrgetter("network"))


@dataclass(frozen=True)
class Present:
    """An operator's register as one request finds it, so that the parts of a page need not each ask again."""

    position: Position
    updating: bool  # a recompute was still to run, just after the position was read

    @classmethod
    def of(cls, operator: str) -> Self:
        return cls(Position.at(operator), is_pending(operator))

    @property
    def operator(self) -> str:
        return self.position.operator

    @cached_property
    def settled(self) -> bool:
        """Results and allocations follow from the facts only once no job is under way."""
        return not (self.updating or is_updating(self.operator))

    def invoiced_cells(self, year: int) -> list[Cell]:
        return kept_cells(self.operator, year, self.position.own if self.settled else None)


class _Answer(NamedTuple, Generic[T]):
    head: Entry
    value: T


class KeptWhenSettled(Generic[T]):
    """For what also reads results or allocations, or depends on the language or the day.

    While a job is under way nothing is kept, and nothing that was kept is used.
    """

    def __init__(self, most: int) -> None:
        self._kept: Kept[_Answer[T]] = Kept(most)

    def get(
        self,
        present: Present,
        asked: Hashable,
        work: Callable[[], T],
        *,
        years: Collection[int] | None = None,
        afresh: bool = False,
    ) -> T:
        """`years` are the only ones whose volumes, drivers or results it reads: it outlasts a change in any other."""

        def update(before: T, written: set[Written]) -> T:
            return work() if afresh or any(place.is_in(years) for place in written) else before

        return self.updated(present, asked, work, update)

    def updated(
        self, present: Present, asked: Hashable, work: Callable[[], T], update: Callable[[T, set[Written]], T]
    ) -> T:
        """`update` brings the last answer up to date where nothing but volumes and drivers has been written since."""
        head, shared = present.position.own, present.position.heads[1]
        if head is None or not present.settled:
            return work()
        key = (head.chain, shared, get_language(), timezone.localdate(), asked)
        before = self._kept.find(key)
        written = written_since(before.head, head, FIGURES, reads_others=True) if before else None
        value = work() if before is None or written is None else update(before.value, written)
        return self._kept.put(key, _Answer(head, value)).value


def by_year(
    kept: KeptWhenSettled[dict[int, T]], present: Present, find: Callable[[set[int] | None], dict[int, T]]
) -> dict[int, T]:
    """For an answer that judges each year by its own figures. `find` looks at some years, or at all."""

    def update(before: dict[int, T], written: set[Written]) -> dict[int, T]:
        if not (years := {place.year for place in written if place.year}):
            return before
        return {year: answer for year, answer in before.items() if year not in years} | find(years)

    return kept.updated(present, None, lambda: find(None), update)


@cache
def unread_facts() -> tuple[type[Fact], ...]:
    """Those that the method never reads, such as a finding, a confirmation or an invoice."""
    return tuple(model for model in fact_models().values() if model.reach is Fact.reach and model not in _WITHOUT_REACH)


def inputs_key(position: Position) -> Hashable:
    """Two positions have the same if the method reads the same at both, but for the volumes and drivers."""
    return position.own and last_besides(position.own, (*FIGURES, *unread_facts())).hash, position.heads[1]


def kept_sources(position: Position, year: int) -> Sources | None:
    """`load_sources`, for pages."""
    return _SOURCES.get((inputs_key(position), year), lambda: (load_sources(position, year),))[0]


def totals_by_version(results: QuerySet[MonthResult], asked: Hashable) -> Versions:
    """As they are stored at this moment. Only the rows that are new to this process are read whole."""
    listed, known = dict(results.values_list(_VERSION, "id")), _TOTALS.find(asked) or {}
    found = {version: known[version] for version in listed if version in known}
    if found and (new := [pk for version, pk in listed.items() if version not in known]):
        found |= storage.read_named_totals(results.filter(id__in=new), _VERSION)
    if found.keys() != listed.keys():  # none was known, or a recompute has ended between the two readings
        found = storage.read_named_totals(results, _VERSION)
    return _TOTALS.put(asked, found)


def figures_of_years(position: Position, *years: int) -> tuple[list[inputs.Volume], list[inputs.Driver]]:
    """As `load_figures` gives them for each whole year in turn."""
    rows = [row for year in years for row in _figures_of(position, year)]
    return [row for row in rows if type(row) is inputs.Volume], [row for row in rows if type(row) is inputs.Driver]


def _figures_of(position: Position, year: int) -> list[inputs.Volume | inputs.Driver]:
    def read(networks: set[str] | None) -> list[inputs.Volume | inputs.Driver]:
        volumes, drivers = load_figures(position, months_of(year), networks, kept_sources)
        return [*volumes, *drivers]

    return by_network(_YEARS_FIGURES, position, year, read)


def by_network(
    kept: KeptByNetwork[T],
    position: Position,
    year: int,
    find: Callable[[set[str] | None], Iterable[T]],
    *asked: Hashable,
) -> list[T]:
    """For an answer that judges each network by its own figures of that year, and by whatever else the method reads."""
    if position.own is None:
        return []
    return kept.get((year, inputs_key(position), *asked), position.own, FIGURES, find, years=[year])
