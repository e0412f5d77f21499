"""Declared figures in the wrong unit."""

from collections.abc import Iterator

from registers.doubts import ranges
from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt, out_of_range
from tariffs.rules.models import DeclaredGamma, DeclaredPrice

_PRICES: dict[str, ranges.Range] = {
    DeclaredPrice.Kind.OTHER_COMPONENTS: ranges.OTHER_GAS_COMPONENTS,
    DeclaredPrice.Kind.GAS: ranges.GAS,
    DeclaredPrice.Kind.PELLET: ranges.PELLET,
    DeclaredPrice.Kind.OIL: ranges.OIL,
}


@check(DeclaredPrice)
def _prices(scope: Scope) -> Iterator[Doubt]:
    for price in scope.current(DeclaredPrice):
        yield from out_of_range(price, "value", _PRICES.get(price.kind))


@check(DeclaredGamma)
def _gammas(scope: Scope) -> Iterator[Doubt]:
    for declared in scope.current(DeclaredGamma):
        if scope.has_year(declared.year):
            yield from out_of_range(declared, "gamma", ranges.GAMMA)
            yield from out_of_range(declared, "emissions_kg_mwh", ranges.EMISSIONS)
