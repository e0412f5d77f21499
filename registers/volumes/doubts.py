"""Heat and revenue that do not fit each other, or the other months of their cell."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Count, F, Max, Min, Q, QuerySet
from django.utils.translation import gettext_noop

from registers.doubts import ranges
from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt, far_from_usual
from registers.volumes.models import Volume

Figures = tuple[Decimal, Decimal]  # heat and revenue

_PRICE = gettext_noop("Ne risultano %(price)s €/MWh.")
_TOO_LOW = gettext_noop("Forse il calore è in kWh invece che in MWh, o i ricavi sono in migliaia di euro.")
_TOO_HIGH = gettext_noop("Forse il punto delle migliaia è stato letto come virgola, o i ricavi sono in centesimi.")
_FAR = gettext_noop("Controlla l’unità e la virgola di calore e ricavi.")


@check(Volume, by_network=[Volume])
def _volumes(scope: Scope) -> Iterator[Doubt]:
    """A month is compared with the heating months of its year and of the one before."""
    before = scope.years and Q(month__in=[date(min(scope.years) - 1, month, 1) for month in ranges.HEATING_MONTHS])
    if not (uneven := _uneven_networks(scope.revisions(Volume, before or None))):
        return
    rows = scope._replace(networks=uneven).figures(Volume, "heat_mwh", "revenue_eur", also=before or None)
    winters: dict[tuple[str, str, int], list[Figures]] = defaultdict(list)
    for (network, category, month), figures in rows.items():
        if month.month in ranges.HEATING_MONTHS:
            for year in (month.year, month.year + 1):
                if scope.has_year(year):
                    winters[network, category, year].append(figures)
    usual = {cell: _usual(figures) for cell, figures in winters.items()}
    nothing = (Decimal(0), Decimal(0))
    for key, figures in rows.items():
        if scope.has_year(key[2].year) and (doubt := _doubt(key, figures, usual.get((*key[:2], key[2].year), nothing))):
            yield doubt


def _uneven_networks(revisions: QuerySet[Volume]) -> set[str]:
    """In the others every price is ordinary and no figure is far from another of its cell, so they need not be read."""
    prices = [F("heat_mwh") * price for price in ranges.HEAT_PRICE[:2]]
    cells = revisions.values("network", "category").annotate(
        odd=Count("id", filter=~Q(revenue_eur__range=prices)),
        heat_over=Max("heat_mwh") - Min("heat_mwh") * ranges.TIMES_OFF,
        revenue_over=Max("revenue_eur") - Min("revenue_eur") * ranges.TIMES_OFF,
    )
    return {cell["network"] for cell in cells.filter(Q(odd__gt=0) | Q(heat_over__gte=0) | Q(revenue_over__gte=0))}


def _usual(winter: list[Figures]) -> Figures:
    """Months with an absurd price are no yardstick."""
    sound = [figures for figures in winter if ranges.fits_heat(*figures)]
    return ranges.usual_of(heat for heat, _revenue in sound), ranges.usual_of(revenue for _heat, revenue in sound)


def _doubt(key: tuple[Any, ...], figures: Figures, usual: Figures) -> Doubt | None:
    (heat, revenue), month = figures, key[2]
    # Fixed charges explain a summer's price, but hardly a revenue as large as the winter's.
    like_winter = usual[1] and abs(revenue) * 2 > usual[1]
    if not ranges.fits_heat(heat, revenue, None if like_winter else month):
        price = revenue / heat
        cause = _TOO_LOW if price < ranges.HEAT_PRICE.least else _TOO_HIGH
        return Doubt("price", Volume, key, figures, (_PRICE, cause), {"price": price})
    if not (ranges.is_far(heat, usual[0]) or ranges.is_far(revenue, usual[1])):
        return None
    for column, value, other in zip(("heat_mwh", "revenue_eur"), figures, usual, strict=True):
        # Little is ordinary in summer, and in an adjustment.
        if ranges.is_far(value, other) and (
            abs(value) > other or (min(figures) > 0 and ranges.in_heating_season(month))
        ):
            return far_from_usual(Volume, key, column, value, other, _FAR)
    return None
