"""Consumption in the wrong unit shows against the heat of its cells."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache, partial

from django.urls import reverse
from django.utils.translation import gettext_noop

from registers.doubts import kept, ranges
from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt, Row
from registers.ledger import chain
from registers.points.models import Consumption
from registers.volumes.models import Volume
from tariffs.points.models import StoredSums
from tariffs.points.sums import Basis, basis_at, sums_of

_APART = gettext_noop("I consumi delle utenze fanno %(consumed)s MWh, ma il calore erogato è %(heat)s MWh.")
_IN_MWH = gettext_noop("Forse i consumi sono in MWh invece che in kWh.")
_IN_WH = gettext_noop("Forse i consumi sono in Wh, o sono letture del contatore invece che consumi.")
_OUTLIER = (
    gettext_noop("L’utenza %(code)s ha %(heat)s kWh, e negli altri mesi non supera %(usual)s kWh."),
    gettext_noop("Controlla che sia il consumo del mese e non la lettura del contatore."),
)
_MOST_TIMES = 10


@check(Consumption)
def _being_written(scope: Scope) -> Iterator[Doubt]:
    for year, row in {fact.key[1]: (Consumption, fact.key) for fact in reversed(scope.written)}.items():
        if basis := basis_at(chain.head(scope.operator), year):
            yield from _against_heat(basis, [row])
            yield from _outliers(basis)


@check()
def _recorded(scope: Scope) -> Iterator[Doubt]:
    """From the stored sums alone: a page cannot wait for a city's points to be added up."""
    for stored in StoredSums.objects.filter(operator=scope.operator or "", year__in=scope.years or ()).defer("sums"):
        if (head := scope.head) and (basis := basis_at(head, stored.year)) and basis.digest == stored.basis:
            find = partial(_against_heat, basis, [])
            yield from kept.by_network((_against_heat, basis), head, [Volume], find, [basis.year])
            yield from _outliers(basis)


def _against_heat(basis: Basis, also: list[Row], networks: set[str] | None = None) -> Iterator[Doubt]:
    """The points may be just some of a cell's, so too little is odd only if it is a thousandth."""
    vat, year = basis.entry.chain, basis.year
    consumed: dict[tuple[object, ...], Decimal] = defaultdict(Decimal)
    for cell in sums_of(basis).cells:
        if networks is None or cell.network in networks:
            consumed[cell[:3]] += cell.heat_kwh / 1000
    volumes = Scope(vat, (year,), {str(key[0]) for key in consumed}).figures(Volume, "heat_mwh")
    sums: dict[tuple[object, ...], list[Decimal]] = defaultdict(lambda: [Decimal(0), Decimal(0)])
    for key in consumed.keys() & volumes.keys():
        sums[key[:2]][0] += consumed[key]
        sums[key[:2]][1] += volumes[key][0]
    for place, (taken, heat) in sorted(sums.items()):
        if heat > 0 and (taken >= _MOST_TIMES * heat or ranges.is_a_thousandth(taken, heat)):
            sentences, values = (_APART, _IN_WH if taken > heat else _IN_MWH), {"consumed": taken, "heat": heat}
            url, size = reverse("imports", args=[vat]), (taken > heat,)
            yield Doubt("consumption", Volume, (*place, year), size, sentences, values, also, url)


@lru_cache(maxsize=64)
def _outliers(basis: Basis) -> tuple[Doubt, ...]:
    return tuple(_about_outliers(basis))


def _about_outliers(basis: Basis) -> Iterator[Doubt]:
    outliers = sums_of(basis).outliers
    rows = Consumption.objects.in_bulk([outlier.row for outlier in outliers])
    for pk, month, heat, usual in outliers:
        row, url = rows[pk], reverse("consumption_point", args=[basis.entry.chain, pk])
        figures, values = (row.private_digest, heat), {"code": row.code, "heat": heat, "usual": usual}
        yield Doubt("outlier", Consumption, (month,), figures, _OUTLIER, values, [(Consumption, row.key)], url, True)
