"""A billing table's rows as lines of their documents, and what may be wrong with them. It goes column by column."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from typing import Any

from django.utils.translation import gettext

from registers.imports.oddities import says_total
from registers.imports.runs import Run
from registers.imports.tables import Row
from registers.imports.wide import is_just_total
from registers.invoices.allocation.periods import whole_month

_LARGEST, _MOST_PLACES = Decimal(10**13), 12
# Beside the fields of a run made of rows:
DETAIL, _WORDED_AS_TOTAL = "_detail", "_worded_as_total"


def as_run(rows: Sequence[Row]) -> Run:
    """For rows of one sheet that were read one by one."""
    values = {field: [row.values.get(field) for row in rows] for field in rows[0].values}
    values |= {DETAIL: [row.detail for row in rows], _WORDED_AS_TOTAL: list(map(_worded_as_total, rows))}
    numbers = [int(row.place.rpartition(" ")[2]) for row in rows]
    return Run(values, numbers, rows[0].sheet, rows[0].place.headers, rows[0].operator, {})


def column(run: Run, field: str, blank: object = "") -> list[Any]:
    return run.values.get(field) or [blank] * len(run.numbers)


def number_of(number: str, series: str) -> str:
    """With its series, as the e-invoice has it."""
    if number.isdigit() and not series:
        return number
    own, series = " ".join(number.split()), series.strip("/- ")
    own = own[:-2] if own.endswith(".0") and own[:-2].isdigit() else own  # a program printed it as a float
    has_it = not own.isdigit() and series.upper() in own.upper().replace("-", "/").replace(" ", "/").split("/")
    return f"{own}/{series}" if series and not has_it else own


def faults_in(run: Run) -> Iterator[tuple[int, str, str]]:
    """The row's index, the field and the message."""
    for field in ("quantity", "heat_kwh", "amount", "vat_percent"):
        figures = column(run, field, None)
        if max(map(abs, filter(None, figures)), default=0) >= _LARGEST:
            message = gettext("Il numero è troppo grande per una fattura.")
            yield from ((at, field, message) for at, figure in enumerate(figures) if abs(figure or 0) >= _LARGEST)
    periods = list(zip(column(run, "first_day", None), column(run, "last_day", None), strict=True))
    if wrong := {(first, last) for first, last in set(periods) if (last < first if first and last else first or last)}:
        message = gettext("Il periodo ha bisogno di due date, la prima non dopo la seconda.")
        yield from ((at, "last_day", message) for at, period in enumerate(periods) if period in wrong)


def lines_in(run: Run) -> Iterator[tuple[object, ...]]:
    """The values of each `Line`, with no position, price or VAT nature."""
    quantities, units, none = column(run, "quantity", None), column(run, "unit"), repeat("")
    if any(heats := column(run, "heat_kwh", None)):
        apart = [heat and quantity is None for heat, quantity in zip(heats, quantities, strict=True)]
        quantities = [heats[at] if own else quantities[at] for at, own in enumerate(apart)]
        units = ["kWh" if own else units[at] for at, own in enumerate(apart)]
    periods = map(_days, *(column(run, field, None) for field in ("first_day", "last_day", "month")))
    first_days, last_days = zip(*periods, strict=True)
    quantity, amount, vat = map(_figures, (quantities, run.values["amount"], column(run, "vat_percent", None)))
    tags = map(_tags, column(run, "point"), column(run, "article"), column(run, "customer"))
    descriptions = run.values["description"]
    return zip(none, descriptions, quantity, units, first_days, last_days, none, amount, vat, none, tags, strict=False)


def may_be_totals(run: Run) -> list[bool]:
    """Those that say so, or say nothing."""
    rows = zip(column(run, _WORDED_AS_TOTAL, None), run.values["description"], column(run, "article"), strict=True)
    return [not (description or article) if worded is None else worded for worded, description, article in rows]


def _worded_as_total(row: Row) -> bool | None:
    """By its description or by a column such as `Tipo riga`, never by the customer's name. None: no such word."""
    if not row.sums_up:
        return None
    description = row.values["description"]
    others: Any = row.detail[1] if row.detail else ()
    return says_total(description) or not description or any(is_just_total(str(cell)) for cell in others)


@lru_cache(maxsize=4096)
def _days(first: date | None, last: date | None, month: date | None) -> tuple[str, str]:
    if month and not first:
        first, last = whole_month(month)
    return (first.isoformat(), last.isoformat()) if first and last else ("", "")


@lru_cache(maxsize=256)
def _tags(point: str, article: str, customer: str) -> tuple[tuple[str, str, str], ...]:
    tags = (("data", "UTENZA", point), ("article", "", article), ("customer", "", customer))
    return tuple([tag for tag in tags if tag[2]])


def _figures(values: list[Decimal | None]) -> list[str]:
    return ["" if value is None else f"{round(value, _MOST_PLACES).normalize() + 0:f}" for value in values]
