"""The sums of a year's supply points at a place in the ledger: the stored ones where they hold, else worked out."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from registers.doubts.ranges import is_far
from registers.invoices.mapping.models import PointRule
from registers.ledger.kept import last_besides
from registers.ledger.models import Entry
from registers.points.models import BY_YEAR, Consumption
from registers.points.queries import PointYear, point_years
from registers.volumes.models import Volume
from tariffs.contracts.models import Driver, Term
from tariffs.method import inputs
from tariffs.method.point_sums import CellSum, ChargeSum, Outlier, PointSums, sum_points
from tariffs.method.quantities import year_start
from tariffs.points.models import StoredSums

FIGURES = (Volume, Driver)  # the facts that change every month, and that neither the sums nor `Inputs` hold
MOST_OUTLIERS = 100
LEAST_OUTLIER_KWH = 10_000  # below it, a first cold month after the summer would be doubted


class Basis(NamedTuple):
    """All that the sums depend on. An entry's hash fixes everything before it, so equal bases give equal sums."""

    year: int
    entry: Entry  # the last that changed the consumption or the rules
    entry_hash: str
    terms: tuple[inputs.Term, ...]  # without their prices, which can change and leave the sums as they are

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr((self.year, self.entry_hash, self.terms)).encode()).hexdigest()

    @property
    def reads_year_before(self) -> bool:
        return any(year_start(term) > 1 for term in self.terms)


def _last_entry(head: Entry, year: int) -> int:
    rows = Consumption.objects.of(head.chain, head).filter(BY_YEAR, year=year)
    return rows.order_by("-entry_id").values_list("entry_id", flat=True).first() or 0


def basis_at(head: Entry | None, year: int) -> Basis | None:
    """`head` is a place in an operator's chain. `None` for a year without consumption."""
    if head is None:
        return None
    last = last_besides(head, FIGURES)
    return _basis(last, last.hash, year)


@lru_cache(maxsize=64)
def _basis(head: Entry, _hash: str, year: int) -> Basis | None:
    if not (last := _last_entry(head, year)):
        return None
    rows = list(Term.objects.current(head.chain, head).order_by("contract_type", "name", "valid_from"))
    by_point = {(row.contract_type, row.name) for row in rows if row.quantity}
    terms = tuple(
        row.plain()._replace(formula="0", unit="", frequency="", initial_value=None, id=0, days="")
        for row in rows
        if row.key[:2] in by_point
    )
    if any(year_start(term) > 1 for term in terms):
        last = max(last, _last_entry(head, year - 1))
    since = Entry.objects.filter(chain=head.chain, id__range=(last, head.pk))
    entry = (since.filter(content__has_key=PointRule.table()) | since.filter(id=last)).latest("number")
    return Basis(year, entry, entry.hash, terms)


@lru_cache(maxsize=8)
def sums_of(basis: Basis) -> PointSums:
    stored = StoredSums.objects.filter(operator=basis.entry.chain, year=basis.year, basis=basis.digest)
    if kept := stored.values_list("sums", flat=True).first():
        return _read(*kept)
    points = point_years(basis.entry.chain, basis.year, basis.entry, with_year_before=basis.reads_year_before)
    outliers: list[Outlier] = []
    return sum_points(_noting(points, outliers), basis.terms, basis.year)._replace(outliers=outliers)


def _noting(points: Iterable[PointYear], outliers: list[Outlier]) -> Iterator[PointYear]:
    """A meter reading typed for a month's heat, or Wh for kWh. Found here so that nothing else reads every point."""
    for point in points:
        heats = sorted((abs(own.heat_kwh), at) for at, own in enumerate(point.readings) if own and own.heat_kwh)
        if len(heats) > 1 and len(outliers) < MOST_OUTLIERS:
            (following, _at), (largest, at) = heats[-2:]
            if largest >= LEAST_OUTLIER_KWH and is_far(largest, following):
                outliers.append(Outlier(point.id, date(point.year, at + 1, 1), largest, following))
        yield point


def store_sums(head: Entry | None, year: int) -> bool:
    """For the recompute, so that no page has to go through the points. False for a year without consumption."""
    if basis := basis_at(head, year):
        key: dict[str, Any] = {"operator": basis.entry.chain, "year": year}
        if not StoredSums.objects.filter(**key, basis=basis.digest).exists():
            sums = json.loads(json.dumps(sums_of(basis), default=str))
            StoredSums.objects.update_or_create(**key, defaults={"basis": basis.digest, "sums": sums})
    return basis is not None


def _read(cells: list[Any], earlier: list[Any], points: int, outliers: list[Any]) -> PointSums:
    return PointSums(
        [_read_cell(*cell) for cell in cells],
        [(network, date.fromisoformat(day)) for network, day in earlier],
        points,
        [Outlier(row, date.fromisoformat(day), *map(Decimal, heats)) for row, day, *heats in outliers],
    )


def _read_cell(
    network: str, category: str, day: str, contract_type: str, points: int, heat: str, revenue: Any, charges: list[Any]
) -> CellSum:
    totals = tuple(ChargeSum(charge, Decimal(quantity), tuple(faults)) for charge, quantity, faults in charges)
    place = (network, category, date.fromisoformat(day), contract_type)
    return CellSum(*place, points, Decimal(heat), revenue and Decimal(revenue), totals)
