"""Holes in the shipped market values."""

from tariffs.market.models import MarketValue
from tests.support.register import put


def unship(series, month):
    """Withdraws the series' schedules that cover the month, for their whole period."""
    covering = MarketValue.objects.current(None).filter(series=series, first_month__lte=month, last_month__gte=month)
    put(*(value.withdrawal() for value in covering), reason="prova")
