"""Notices a price given in the wrong unit, whether it is typed or imported."""

from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from registers.pages.formats import number
from tariffs.market.models import MarketValue
from tariffs.method.series import SERIES
from tariffs.rules.models import RuleSet

# A gas price in €/Smc taken for €/GJ is 26 times off, and no real month has moved by this much.
TIMES_OFF = 10


def doubts(values: Iterable[MarketValue]) -> Iterator[tuple[MarketValue, str]]:
    """Each price that is far from the recorded one closest in time, with a sentence that says so."""
    prices = [value for value in values if SERIES[value.series].part in ("energy", "fuel")]
    if not prices:
        return
    recorded = list(MarketValue.objects.current(None).filter(series__in={value.series for value in prices}))
    rules = RuleSet.objects.current(None).latest("year").rules()
    for value in prices:
        others = (row for row in recorded if row.series == value.series)
        closest = min(others, key=lambda row: abs(row.first_month - value.first_month), default=None)
        if closest is None or value.unit not in SERIES[value.series].units:
            continue
        new, usual = value.schedule().flat(rules), closest.schedule().flat(rules)
        if new and usual and max(abs(new / usual), abs(usual / new)) >= TIMES_OFF:
            message = _("È molto lontano dal valore più vicino nel tempo (%(value)s %(unit)s). Controlla l’unità.")
            yield value, message % {"value": number(closest.schedule().brackets[0].value), "unit": closest.unit}
