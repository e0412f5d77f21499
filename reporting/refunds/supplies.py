"""What each supply point took and paid in a year: its consumption or, for a cell that has none, its invoices."""

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, Sum

from registers.invoices.allocation.models import Supply
from registers.points.queries import point_years
from tariffs.method.arithmetic import ZERO

Cell = tuple[str, str]  # network and category


class Supplied(NamedTuple):
    point: str
    network: str
    category: str
    heat_kwh: Decimal
    revenue_eur: Decimal | None  # `None` where some month does not say


@dataclass
class Supplies:
    rows: list[Supplied] = field(default_factory=list)
    waiting: int = 0  # points that no rule places, in some month
    from_invoices: list[Cell] = field(default_factory=list)


def supplies_of(vat: str, year: int, counted: Container[tuple[str, date]], *, with_revenue: bool) -> Supplies:
    """`counted` holds the networks and months that the cap covers. One cell never mixes the two sources."""
    found = Supplies()
    cells: dict[Cell, list[Supplied]] = defaultdict(list)
    for row in _consumed(vat, year, counted, found):
        cells[row.network, row.category].append(row)
    whole = {
        cell for cell, rows in cells.items() if not (with_revenue and any(row.revenue_eur is None for row in rows))
    }
    invoiced: dict[Cell, list[Supplied]] = defaultdict(list)
    for row in _invoiced(vat, year, counted, whole):
        invoiced[row.network, row.category].append(row)
    found.from_invoices = sorted(invoiced)
    found.rows = sorted((row for rows in (cells | invoiced).values() for row in rows), key=lambda row: row[:3])
    return found


def _consumed(vat: str, year: int, counted: Container[tuple[str, date]], found: Supplies) -> Iterator[Supplied]:
    for point in point_years(vat, year):
        sums: dict[Cell, tuple[Decimal, Decimal | None]] = {}
        waits = False
        for month, reading, place in point.months():
            waits = waits or place is None
            if place and (place.network, month) in counted:
                heat, revenue = sums.get(place[:2], (ZERO, ZERO))
                paid = None if revenue is None or reading.revenue_eur is None else revenue + reading.revenue_eur
                sums[place[:2]] = heat + reading.heat_kwh, paid
        found.waiting += waits
        yield from (Supplied(point.code, *cell, *figures) for cell, figures in sums.items())


def _invoiced(vat: str, year: int, counted: Container[tuple[str, date]], settled: set[Cell]) -> Iterator[Supplied]:
    rows = Supply.objects.filter(operator=vat, month__year=year).exclude(point="")
    months: dict[Cell, list[date]] = defaultdict(list)
    for network, category, month in rows.values_list("network", "category", "month").distinct():
        if (network, month) in counted and (network, category) not in settled:
            months[network, category].append(month)
    if months:
        wanted = (Q(network=cell[0], category=cell[1], month__in=own) for cell, own in months.items())
        grouped = rows.filter(Q(*wanted, _connector=Q.OR)).values_list("point", "network", "category")
        yield from map(Supplied._make, grouped.annotate(Sum("heat_kwh"), Sum("amount_eur")).iterator())
