"""What static/js/charts.js draws. Figures travel as text, and each chart has a table beside it."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from registers.formats import month_short
from registers.months import months_of
from reporting.forecast.progress import Progress


def series(label: str, look: str, year: int, values: Mapping[date, Decimal | None]) -> dict[str, Any]:
    points = (values.get(month) for month in months_of(year))
    return {"label": label, "look": look, "values": [None if value is None else f"{value:f}" for value in points]}


def chart(year: int, unit: str, drawn: list[dict[str, Any]], **options: Any) -> dict[str, Any]:
    return {"labels": [month_short(month) for month in months_of(year)], "unit": unit, "series": drawn, **options}


def progress_chart(year: int, progress: list[Progress], estimated_from: date | None = None) -> dict[str, Any]:
    """The headroom has a strip of its own: it is a hundredth of the other two, and it is what matters."""
    drawn = [
        series(_("Ricavi"), "revenue", year, {row.month: row.revenue_eur for row in progress}),
        series(_("Vincolo"), "cap", year, {row.month: row.cap_eur for row in progress}),
        series(_("Margine"), "headroom", year, {row.month: row.headroom_eur for row in progress}),
    ]
    ranges = {row.month: row.verdict.net_cap for row in progress if row.verdict.estimated and row.cap_eur is not None}
    if ranges:
        drawn.append(series(_("Stima bassa"), "low", year, {m: cap and cap.low for m, cap in ranges.items()}))
        drawn.append(series(_("Stima alta"), "high", year, {m: cap and cap.high for m, cap in ranges.items()}))
    undecided = [row.month.month - 1 for row in progress if row.verdict.code == "undecided"]
    return chart(year, "€", drawn, estimatedFrom=estimated_from and estimated_from.month - 1, undecided=undecided)
