"""Results that are off by orders of magnitude, whichever formula or price made them so."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Q, Sum
from django.urls import reverse
from django.utils.translation import gettext_noop

from registers.doubts import ranges
from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt
from registers.masterdata.models import Network
from tariffs.results.models import MonthResult

_COST = (
    gettext_noop("Il costo evitato medio risulta %(price)s €/MWh."),
    gettext_noop("Controlla le unità dei prezzi del combustibile e delle formule dell’anno."),
)
_CONTRACTS = (
    gettext_noop("Con i contratti ante regolazione i ricavi sarebbero %(ante)s €, contro %(revenue)s € registrati."),
    gettext_noop("Controlla nelle formule l’unità dei prezzi (€/kWh, €/MWh, centesimi) e i punti delle migliaia."),
)
_CONTRACTS_TIMES_OFF = 10


@check()
def _results(scope: Scope) -> Iterator[Doubt]:
    """By network and year, over the months that have the figure."""
    priced, contracted = Q(cap_eur__gt=0, heat_mwh__gt=0), Q(ante_eur__gt=0, revenue_eur__gt=0)
    for year in scope.years or ():
        months = MonthResult.objects.filter(operator=scope.operator or "", month__year=year)
        sums = months.values_list("network").annotate(
            cap=Sum("cap_eur", filter=priced),
            heat=Sum("heat_mwh", filter=priced),
            ante=Sum("ante_eur", filter=contracted),
            revenue=Sum("revenue_eur", filter=contracted),
        )
        for network, cap, heat, ante, revenue in sums.order_by("network"):
            if cap and (price := cap / heat) not in ranges.AVOIDED_COST:
                url = reverse("year", args=[scope.operator, year])
                yield Doubt("cost", Network, (network, year), _size(price), _COST, {"price": price}, url=url)
            if ante and max(ante / revenue, revenue / ante) >= _CONTRACTS_TIMES_OFF:
                url, values = reverse("contracts", args=[scope.operator]), {"ante": ante, "revenue": revenue}
                yield Doubt("contracts", Network, (network, year), _size(ante / revenue), _CONTRACTS, values, url=url)


def _size(value: Decimal) -> tuple[int]:
    """The order of magnitude, so that a confirmation outlasts the arrival of another month."""
    return (value.adjusted(),)
