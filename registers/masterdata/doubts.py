"""Master data in the wrong unit."""

from collections.abc import Iterator

from django.utils.translation import gettext_noop

from registers.doubts import ranges
from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt, out_of_range
from registers.masterdata.models import Category, OperatorProfile, Production


@check(OperatorProfile)
def _power(scope: Scope) -> Iterator[Doubt]:
    for profile in scope.current(OperatorProfile):
        yield from out_of_range(profile, "power_mw", ranges.POWER)


@check(Category)
def _gas_vat(scope: Scope) -> Iterator[Doubt]:
    cause = gettext_noop("Un’aliquota si scrive in percentuale: 22, non 0,22.")
    for category in scope.current(Category).exclude(gas_vat_percent=None):
        yield from out_of_range(category, "gas_vat_percent", ranges.VAT, cause=cause)


@check(Production)
def _production(scope: Scope) -> Iterator[Doubt]:
    """A year rests on the production of the one before."""
    cause = gettext_noop("È la quota del gas: forse l’energia da gas e quella totale non sono nella stessa unità.")
    rows = scope.current(Production)
    for row in rows if scope.years is None else rows.filter(year__in=[year - 1 for year in scope.years]):
        yield from out_of_range(row, "gas_mwh", ranges.GAMMA, row.gas_mwh / row.total_mwh, cause)
        yield from out_of_range(row, "emissions_kg_mwh", ranges.EMISSIONS)
