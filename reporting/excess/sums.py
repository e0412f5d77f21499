"""Every year's stored results, added up by the database."""

from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Q, Sum

from registers.months import months_of
from registers.tuples import unpacks_to
from tariffs.contracts.models import SafeguardChoice
from tariffs.results.models import MonthResult


@unpacks_to(6)
class YearSums(NamedTuple):
    safeguard: bool
    heat_mwh: Decimal
    revenue_eur: Decimal
    priced_revenue_eur: Decimal
    cap_eur: Decimal
    conventional_eur: Decimal | None  # of the months that have one
    unpriced_months: int = 0  # of a network, with a cell that has no cap


def sums_by_year(operator: str, years: Collection[int] | None = None) -> dict[int, YearSums]:
    chosen = set(SafeguardChoice.objects.current(operator).filter(chosen=True).values_list("year", flat=True))
    results = MonthResult.objects.filter(operator=operator)
    if years is not None:
        results = results.filter(month__in=[month for year in years for month in months_of(year)])
    by_year = results.values_list("month__year")
    with_gaps = Count("id", filter=~Q(coverage__2=[]))
    rows = by_year.annotate(*(Sum(name) for name in YearSums._fields[1:-1]), unpriced=with_gaps)
    return {year: YearSums(year in chosen, *sums) for year, *sums in rows}
