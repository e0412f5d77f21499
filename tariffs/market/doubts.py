"""Market values in the wrong unit."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import islice

from django.utils.translation import get_language

from registers.doubts import ranges
from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt, out_of_range
from registers.ledger import chain
from registers.ledger.kept import Kept
from registers.masterdata.models import Network, Territory
from registers.months import months_between
from tariffs.market.models import MarketValue, read_brackets
from tariffs.market.names import series_name
from tariffs.method.market import Market
from tariffs.method.series import SERIES

_BY_SERIES = {
    "CMEM": ranges.RAW_GAS,
    "CCR": ranges.between("0.15", "10", "€/GJ"),
    "QT": ranges.between("0.15", "15", "€/GJ"),
    "TAU1": ranges.between("10", "10000", "€/anno"),
    "ACCISA": ranges.between("0.002", "0.5", "€/Smc"),
    "ADDIZIONALE": ranges.between("0.001", "0.1", "€/Smc"),
    "PELLET": ranges.PELLET,
    "GASOLIO": ranges.OIL,
}
_BY_PART = {"fixed": ranges.between("0", "10000", "€/anno"), "variable": ranges.between("0", "0.6", "€/Smc")}
_DOUBTED: Kept[tuple[list[MarketValue], list[tuple[MarketValue, Doubt]]]] = Kept(16)


def plausible_range(series: str, unit: str) -> ranges.Range | None:
    """`None` for a series or a unit that we do not know."""
    if series not in SERIES:
        return None
    part = SERIES[series].part
    plausible = ranges.VAT if part == "vat" else _BY_SERIES.get(series) or _BY_PART.get(part)
    return plausible and ranges.in_unit(plausible, unit)


def _doubts_about(value: MarketValue) -> Iterator[Doubt]:
    plausible = plausible_range(value.series, value.unit)
    found = (out_of_range(value, "brackets", plausible, item.value) for item in read_brackets(value.brackets))
    named = (series_name(value.series), *value.key[1:])
    return islice((replace(doubt, named=named) for doubts in found for doubt in doubts), 1)


def doubts(values: Iterable[MarketValue]) -> Iterator[tuple[MarketValue, str]]:
    """For values that are not in the register: each implausible one, with a sentence that says why."""
    return ((value, doubt.text) for value in values for doubt in _doubts_about(value))


def _doubted(first: date, last: date) -> tuple[list[MarketValue], list[tuple[MarketValue, Doubt]]]:
    """The values of a period, if any is doubted, and those doubts."""
    rows = list(MarketValue.objects.current(None).filter(first_month__lte=last, last_month__gte=first).order_by("id"))
    doubted = [(row, doubt) for row in rows for doubt in _doubts_about(row)]
    return rows if doubted else [], doubted


@check(MarketValue)
def _market_values(scope: Scope) -> Iterator[Doubt]:
    """For an operator, only the values that hold in its zones in some month of the year."""
    first, last = (date(min(scope.years), 1, 1), date(max(scope.years), 12, 1)) if scope.years else (date.min, date.max)
    head = None if scope.written else chain.head(None)
    key = (head and head.hash, first, last, get_language())
    rows, doubted = _DOUBTED.get(key, lambda: _doubted(first, last)) if head else _doubted(first, last)
    if not (doubted and scope.operator):
        yield from (doubt for _row, doubt in doubted)
        return
    market, names = Market(row.schedule() for row in rows), Network.objects.current(scope.operator).values("territory")
    territories = list(Territory.objects.current(None).filter(name__in=names))
    for row, doubt in doubted:
        zoning = SERIES[row.series].zoning
        zones = {getattr(territory, zoning) if zoning else "" for territory in territories}
        months = months_between(max(first, row.first_month), min(last, row.last_month))
        holding = (market.find(row.series, month, zone, row.user_class) for month in months for zone in zones)
        if any(schedule and schedule.id == row.pk for schedule in holding):
            yield doubt
