"""Where a supply point belongs in each month, by the rules of the table `utenze`."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple, Self

from registers.dated import start_of
from registers.invoices.mapping.models import PointRule
from registers.ledger.models import AsOf
from registers.months import months_of


class Place(NamedTuple):
    network: str
    category: str
    contract_type: str  # empty where the rule names none


class Placement(NamedTuple):
    """What a `PointRule` says of a point's consumption."""

    place: Place
    valid_from: date | None
    by_vat: bool  # for invoice lines at one VAT rate: it counts only where no other rule does


class Placer:
    """A whole code comes before a beginning such as `TLR-*`, and a longer beginning before a shorter one."""

    def __init__(self, rules: Iterable[tuple[Any, ...]]) -> None:
        """Each rule is its `COLUMNS`."""
        self._by_code: dict[str, list[Placement]] = defaultdict(list)
        alike: dict[Placement, Placement] = {}
        for code, network, category, contract_type, valid_from, vat_percent in rules:
            placement = Placement(Place(network, category, contract_type), valid_from, vat_percent is not None)
            self._by_code[code].append(alike.setdefault(placement, placement))
        self._lengths = sorted({len(code) - 1 for code in self._by_code if code.endswith("*")}, reverse=True)

    COLUMNS = ("code", "network", "category", "contract_type", "valid_from", "vat_percent")

    @classmethod
    def of(cls, operator: str, as_of: AsOf = None, only: Collection[str] | None = None) -> Self:
        """`only` loads just what those few points need."""
        rules = PointRule.objects.of(operator, as_of)
        if only is not None:
            beginnings = {f"{code[:length]}*" for code in only for length in range(len(code) + 1)}
            rules = rules.filter(code__in={*only, *beginnings})
        latest = rules.order_by(*PointRule.KEY, "-id").distinct(*PointRule.KEY).values_list(*cls.COLUMNS, "withdrawn")
        return cls(row[:-1] for row in latest.iterator() if not row[-1])

    def patterns(self, code: str) -> list[str]:
        """The codes of the rules that cover the point, the best first."""
        beginnings = (f"{code[:length]}*" for length in self._lengths if length <= len(code))
        return [pattern for pattern in (code, *beginnings) if pattern in self._by_code]

    def places(self, code: str, year: int) -> tuple[Place | None, ...]:
        """January to December. `None` where no rule holds, or where two hold and disagree: the point then waits."""
        return _places(tuple(tuple(self._by_code[pattern]) for pattern in self.patterns(code)), year)


@lru_cache(maxsize=4096)
def _places(ranks: tuple[tuple[Placement, ...], ...], year: int) -> tuple[Place | None, ...]:
    return tuple(_place(ranks, month) for month in months_of(year))


def _place(ranks: tuple[tuple[Placement, ...], ...], month: date) -> Place | None:
    for placements in ranks:
        if begun := [placement for placement in placements if start_of(placement) <= month]:
            best = max(map(_precedence, begun))
            places = {placement.place for placement in begun if _precedence(placement) == best}
            return places.pop() if len(places) == 1 else None
    return None


def _precedence(placement: Placement) -> tuple[bool, date]:
    return not placement.by_vat, start_of(placement)
