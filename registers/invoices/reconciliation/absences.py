"""The months in which a supply point has no invoice, though it has before and its network goes on."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import connection
from django.db.models import Sum

from registers.doubts.ranges import in_heating_season
from registers.invoices.allocation.models import Outcome, Supply
from registers.invoices.reconciliation.cells import buckets_of
from registers.months import add_months, months_between

# A month that was credited in full, and never invoiced again, is missing too.
_BREAKS = f"""
    SELECT * FROM (
        SELECT point, network, month, amount, lead(month) OVER run AS following, lead(amount) OVER run
        FROM (
            SELECT point, max(network) AS network, month, sum(amount_eur) AS amount FROM {Supply._meta.db_table}
            WHERE operator = %s AND point > '' AND month BETWEEN %s AND %s
            GROUP BY point, month HAVING sum(amount_eur) <> 0 OR sum(heat_kwh) <> 0
        ) AS months WINDOW run AS (PARTITION BY point ORDER BY month)
    ) AS pairs WHERE following IS NULL OR following > month + interval '1 month'"""


class Absence(NamedTuple):
    month: date
    network: str
    point: str  # a customer's code: for the operator's own pages only
    estimate_eur: Decimal  # the mean of the months on either side
    resumes: bool  # else the supply may simply have ended


def absences(operator: str, year: int) -> list[Absence]:
    """Of a point that never comes back, only the first month. A summer that most points skip is ordinary."""
    with connection.cursor() as cursor:
        cursor.execute(_BREAKS, [operator, date(year - 1, 7, 1), date(year + 1, 6, 1)])
        breaks = cursor.fetchall()
    found = [
        Absence(month, network, point, round((amount + (after or amount)) / 2, 2), following is not None)
        for point, network, last, amount, following, after in breaks
        for month in months_between(
            add_months(last, 1), add_months(following, -1) if following else add_months(last, 1)
        )
        if month.year == year
    ]
    allocated = buckets_of(operator, year).filter(outcome=Outcome.ALLOCATED).values_list("month", "network")
    invoiced = {(month, network): count for month, network, count in allocated.annotate(Sum("shares"))}
    absent = Counter(absence[:2] for absence in found)
    return sorted(
        absence
        for absence in found
        if (absence.resumes and in_heating_season(absence.month)) or absent[absence[:2]] <= invoiced.get(absence[:2], 0)
    )
