"""What looks wrong in a supply point's month, whatever the rules made of its lines."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal
from functools import reduce

from django.db import connection

from registers.doubts.ranges import HEAT_PRICE, fits_heat, in_heating_season
from registers.invoices.allocation.history import LOOSE, ZERO, Rows, Supplied
from registers.invoices.allocation.models import Flag
from registers.invoices.issued.lookups import array
from registers.invoices.issued.models import Invoice
from registers.ledger.copying import copy_rows

# Below this a difference is a matter of rounding, or of a minimum charge.
_LEAST_KWH = Decimal(10)
# The bills of a customer's several supply points are issued together.
_ONE_BILLING_RUN = timedelta(15)
_TWICE, _MISFIT = Flag.Kind.values

_REMOVE = f"""
    DELETE FROM {Flag._meta.db_table}
    WHERE operator = %s AND (point, month) IN (SELECT * FROM unnest(%s::text[], %s::date[]))"""
_COLUMNS = ("operator", "point", "month", "network", "category", "invoice_id", "kind", "heat_kwh", "amount_eur")


def replace_flags(operator: str, months: Mapping[tuple[str, date], Rows]) -> None:
    """`months` holds every row of some supply points' months."""
    if Flag.objects.filter(operator=operator).exists():
        with connection.cursor() as cursor:
            cursor.execute(_REMOVE, [operator, array(key[0] for key in months), array(key[1] for key in months)])
    issued = _issue_days(months.values())
    found = [
        (operator, *key, last.network, last.category, last.invoice_id, *flag)
        for key, rows in months.items()
        for flag in flags(rows, issued)
        for last in [max(rows)]
    ]
    if found:
        copy_rows(Flag, _COLUMNS, found)


def _issue_days(months: Iterable[Rows]) -> dict[int, date]:
    """Of the documents that share a month of a customer whose supply points are not named."""
    origins = ({row.origin for row in rows} for rows in months if len(rows) > 1 and rows[0].by_customer)
    wanted = {pk for own in origins if len(own) > 1 for pk in own}
    return dict(Invoice.objects.filter(pk__in=wanted).values_list("pk", "issued_on")) if wanted else {}


def flags(rows: Rows, issued: Mapping[int, date]) -> Iterator[tuple[str, Decimal, Decimal]]:
    """Kind, kWh and euros."""
    if not rows:
        return
    whole = reduce(Supplied.plus, rows)
    heat, energy, amount = whole.heat_kwh, whole.energy_eur, whole.amount_eur
    if (twice := whole.repeated_kwh + _given_again(rows, issued)) >= _LEAST_KWH:
        yield _TWICE, twice, round(energy * twice / heat, 2) if heat > 0 else ZERO
    elif not _fits(heat, energy, amount, rows[0].month):
        yield _MISFIT, heat, energy


def _given_again(rows: Rows, issued: Mapping[int, date]) -> Decimal:
    """The kWh that a second document gives for days already invoiced."""
    if len(rows) < 2 or len({row.origin for row in rows} - {LOOSE}) < 2:
        return ZERO
    charged: dict[tuple[int, date, date], Decimal] = defaultdict(Decimal)
    for row in rows:
        charged[row.origin, row.first_day, row.last_day] += row.heat_kwh
    loose = sum((heat for key, heat in charged.items() if key[0] == LOOSE), ZERO)
    standing = sorted((heat, *key) for key, heat in charged.items() if key[0] != LOOSE and heat > 0)
    return max(sum(_overlaps(standing, rows[0], issued), ZERO) + min(loose, ZERO), ZERO)


def _overlaps(
    standing: list[tuple[Decimal, int, date, date]], row: Supplied, issued: Mapping[int, date]
) -> Iterable[Decimal]:
    """Of each charge, the part whose days a larger one covers. Two readings may share the day between them."""
    for place, (heat, origin, first, last) in enumerate(standing):
        shared = [
            (min(last, end) - max(first, start)).days + 1
            for other_heat, other, start, end in standing[place + 1 :]
            # A customer may have several supply points: then only the very same kWh, or a later bill, are a sign.
            if other != origin and (not row.by_customer or other_heat == heat or _apart(issued, origin, other))
        ]
        if max(shared, default=0) > 1:
            yield round(heat * max(shared) / ((last - first).days + 1), 3)


def _apart(issued: Mapping[int, date], one: int, other: int) -> bool:
    return one in issued and other in issued and abs(issued[one] - issued[other]) > _ONE_BILLING_RUN


def _fits(heat: Decimal, energy: Decimal, amount: Decimal, month: date) -> bool:
    """Too cheap is judged on all the charges and too dear on energy alone, so fixed charges never raise a flag."""
    if abs(heat) < _LEAST_KWH:
        return abs(energy) < _LEAST_KWH * HEAT_PRICE.most / 1000 or (energy > 0 and not in_heating_season(month))
    mwh = heat / 1000
    return heat > 0 and (
        (energy > 0 and fits_heat(mwh, energy, month)) or (amount > 0 and fits_heat(mwh, amount, month))
    )
