"""What pages read of a year again and again, kept until something that it rests on changes."""

from collections.abc import Callable, Hashable
from operator import attrgetter
from typing import Generic, TypeVar

from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.utils import timezone
from django.utils.translation import get_language

from registers.invoices.reconciliation.cells import is_updating
from registers.ledger.kept import Kept, KeptByNetwork
from registers.ledger.models import Entry
from registers.ledger.position import Position
from registers.months import months_of
from registers.volumes.models import Volume
from tariffs.contracts.models import Driver
from tariffs.method import inputs
from tariffs.method.months import MonthTotals
from tariffs.results import storage
from tariffs.results.loading import load_figures
from tariffs.results.models import MonthResult
from tariffs.results.recompute import is_pending

T = TypeVar("T")

_FIGURES = (Volume, Driver)  # the facts that change every month, and that `Inputs` does not hold
# PostgreSQL's own name for a version of a row: the transaction that wrote it, and where.
_VERSION = RawSQL("xmin::text || ctid::text", ())

Versions = dict[str, MonthTotals]

_TOTALS: Kept[Versions] = Kept(16)
_YEARS_FIGURES: KeptByNetwork[inputs.Volume | inputs.Driver] = KeptByNetwork(4, attrgetter("network"))


def settled_key(position: Position) -> Hashable | None:
    """For what also reads results or allocations, which follow from the facts only once no job is under way.

    `position` is today's, read just before. What is kept may depend on the language and on the day.
    """
    if is_pending(position.operator) or is_updating(position.operator):
        return None
    return position.heads, get_language(), timezone.localdate()


class KeptWhenSettled(Generic[T]):
    """Answers by `settled_key`. While there is none, each is worked out anew."""

    def __init__(self, most: int) -> None:
        self._kept: Kept[T] = Kept(most)

    def get(self, position: Position, asked: Hashable, work: Callable[[], T], *, afresh: bool = False) -> T:
        if (settled := settled_key(position)) is None:
            return work()
        return self._kept.put((settled, asked), work()) if afresh else self._kept.get((settled, asked), work)


def inputs_key(position: Position) -> Hashable:
    """Two positions have the same if only figures were recorded in between, and then they have the same `Inputs`."""
    entries = Entry.objects.filter(chain=position.operator, number__lte=position.own.number if position.own else 0)
    tables = [model.table() for model in _FIGURES]
    others = entries.extra(where=["content - %s::text[] <> '{}'"], params=[tables])
    return others.order_by("-number").values_list("hash", flat=True).first(), position.heads[1]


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
    """As `load_figures` gives them for whole years."""
    rows = [row for year in years for row in _figures_of(position, year)]
    volumes = [row for row in rows if isinstance(row, inputs.Volume)]
    return sorted(volumes), sorted(row for row in rows if isinstance(row, inputs.Driver))


def _figures_of(position: Position, year: int) -> list[inputs.Volume | inputs.Driver]:
    def read(networks: set[str] | None) -> list[inputs.Volume | inputs.Driver]:
        volumes, drivers = load_figures(position, months_of(year), networks)
        return [*volumes, *drivers]

    return _YEARS_FIGURES.get(year, position.own, _FIGURES, read, reads_others=True) if position.own else []
