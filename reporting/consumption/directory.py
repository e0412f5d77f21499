"""Finds the supply points behind a figure, or those that lack something, among tens of thousands."""

from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

from registers.ledger.models import Entry
from registers.ledger.position import Position
from registers.months import months_of
from registers.points.figures import slots_of
from registers.points.models import Consumption
from registers.points.placing import Place, Placer
from tariffs.method.driver_sources import Sources
from tariffs.method.point_sums import charges_by_point
from tariffs.method.quantities import quantity_of
from tariffs.points.sums import basis_at

WAITING, UNPRICED, MEASURE = "waiting", "unpriced", "measure"
_READ_FROM = {"calore": "heat_kwh", "potenza": "power_kw", "volume": "volume_m3", "portata": "flow_m3h"}


class _Kind(NamedTuple):
    """What points that are found by the same filters have in common."""

    places: tuple[Place | None, ...]
    filled: tuple[tuple[bool, ...], ...]  # for each of `_READ_FROM`, the months that have it


@lru_cache(maxsize=2)
def _directory(entry: Entry, _hash: str, year: int) -> list[tuple[str, _Kind]]:
    """The entry's hash fixes every row before it, so what is kept here cannot go stale."""
    placer, found = Placer.of(entry.chain, entry), []
    kinds: dict[_Kind, _Kind] = {}
    rows = Consumption.objects.current(entry.chain, entry).filter(year=year).order_by("code")
    for code, *columns in rows.values_list("code", *_READ_FROM.values()).iterator():
        kind = _Kind(placer.places(code, year), tuple(tuple(map(bool, slots_of(column))) for column in columns))
        found.append((code, kinds.setdefault(kind, kind)))
    return found


@dataclass(frozen=True)
class Search:
    """An empty filter takes every point."""

    network: str = ""
    category: str = ""
    contract_type: str = ""
    month: date | None = None
    show: str = ""  # only the points with this fault
    code: str = ""  # a part of it

    def codes(self, position: Position, year: int, sources: Sources | None) -> list[str]:
        if sources is None or (basis := basis_at(position.own, year)) is None:
            return []
        text, months = self.code.upper(), [month for month in months_of(year) if self.month in (None, month)]
        fits = cache(lambda kind: any(self._fits(kind, month, sources) for month in months))
        return [code for code, kind in _directory(basis.entry, basis.entry_hash, year) if text in code and fits(kind)]

    def _fits(self, kind: _Kind, month: date, sources: Sources) -> bool:
        place, at = kind.places[month.month - 1], month.month - 1
        known = {name for name, months in zip(_READ_FROM, kind.filled, strict=True) if months[at]}
        wanted = (self.network, self.category, self.contract_type)
        if not known:
            return False
        if place is None or not sources.is_placed(place.network, place.category, month):
            return self.show in ("", WAITING) and not any(wanted)
        if self.show == WAITING or any(part and part != own for part, own in zip(wanted, place, strict=True)):
            return False
        terms = charges_by_point(sources.contracts.get(place.contract_type), month)
        if self.show == MEASURE:
            return any(quantity_of(term.quantity).reads & _READ_FROM.keys() - known for term in terms)
        return not (self.show == UNPRICED and terms)
