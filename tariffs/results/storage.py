"""`MonthResult` rows to and from the method's values."""

import json
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from django.db.models import F, QuerySet, TextField
from django.db.models.functions import Cast

from registers.ledger.copying import copy_rows
from registers.ledger.position import Position
from tariffs.method.months import MonthTotals, NetworkMonth
from tariffs.method.trace import Gap
from tariffs.results.models import MonthResult

_SUMS = MonthTotals._fields[:8]


class StoredCell(NamedTuple):
    network: str
    category: str
    month: date
    heat_mwh: Decimal
    revenue_eur: Decimal
    avoided_cost_eur_mwh: Decimal | None
    cap_eur: Decimal | None


def store(position: Position, months: Iterable[NetworkMonth]) -> None:
    read_at = [entry.pk if entry else 0 for entry in (position.own, position.shared)]
    columns = ("operator", *_SUMS, "coverage", "cells", "own_entry", "shared_entry")
    coverage, quoted = cache(_coverage), cache(json.dumps)  # most months have the same
    rows = (
        (position.operator, *month.totals[:8], coverage(month.totals[8:]), _cells(month, quoted), *read_at)
        for month in months
    )
    copy_rows(MonthResult, columns, rows)


def _coverage(parts: tuple[Any, ...]) -> str:
    return json.dumps(parts, default=date.isoformat)


def _cells(month: NetworkMonth, quoted: Callable[[str], str]) -> str:
    """JSON, written here in half the encoder's time: only the category can need escaping."""
    cells = [
        f'[{quoted(volume.category)},"{volume.heat_mwh!s}","{volume.revenue_eur!s}",'
        + ("null,null]" if cap is None else f'"{cost.eur_mwh!s}","{cap!s}"]')
        for volume, cost, cap in month.cells
    ]
    return f"[{','.join(cells)}]"


def read_totals(results: QuerySet[MonthResult]) -> list[MonthTotals]:
    return list(read_named_totals(results, F("id")).values())


def read_named_totals(results: QuerySet[MonthResult], name: Any) -> dict[Any, MonthTotals]:
    """By the value of an expression. Most months have the same coverage, which is then read once and shared."""
    rows, read = results.values_list(name, *_SUMS, Cast("coverage", TextField())), cache(_read_coverage)
    return {row[0]: MonthTotals._make(row[1:-1] + read(row[-1])) for row in rows}


def _read_coverage(text: str) -> tuple[Any, ...]:
    categories, charges, gaps, lacking, negative = json.loads(text)
    return tuple(categories), tuple(map(tuple, charges)), _gaps(gaps), _gaps(lacking), negative


def _gaps(stored: list[Any]) -> tuple[Gap, ...]:
    return tuple(
        Gap(kind, subject, detail, month and date.fromisoformat(month)) for kind, subject, detail, month in stored
    )


def read_cells(results: QuerySet[MonthResult]) -> list[StoredCell]:
    return [
        StoredCell._make((network, category, month, *(figure and Decimal(figure) for figure in figures)))
        for network, month, cells in results.order_by("month", "network").values_list("network", "month", "cells")
        for category, *figures in cells
    ]
