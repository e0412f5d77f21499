"""One row of a billing table as a line of its document, and what may be wrong with it."""

from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext

from registers.imports.oddities import says_total
from registers.imports.tables import Row
from registers.imports.wide import is_just_total
from registers.invoices.allocation.periods import whole_month
from registers.invoices.reading.documents import MAX_NUMBER_CHARACTERS

_LARGEST, _MOST_PLACES = Decimal(10**13), 12
_CODES = (("data", "UTENZA", "point"), ("article", "", "article"), ("customer", "", "customer"))


def number_of(values: dict[str, Any]) -> str:
    """With its series, as the e-invoice has it."""
    own, series = " ".join(values["number"].split()), values.get("series", "").strip("/- ")
    own = own[:-2] if own.endswith(".0") and own[:-2].isdigit() else own  # a program printed it as a float
    has_it = not own.isdigit() and series.upper() in own.upper().replace("-", "/").replace(" ", "/").split("/")
    return f"{own}/{series}" if series and not has_it else own


def faults_of(values: dict[str, Any], number: str) -> dict[str, str]:
    """By field."""
    found = {}
    if len(number) > MAX_NUMBER_CHARACTERS:
        found["number"] = gettext("Il numero supera i %(limit)s caratteri.") % {"limit": MAX_NUMBER_CHARACTERS}
    for name in ("quantity", "heat_kwh", "amount", "vat_percent"):
        if (figure := values.get(name)) and abs(figure) >= _LARGEST:
            found[name] = gettext("Il numero è troppo grande per una fattura.")
    first, last = values.get("first_day"), values.get("last_day")
    if last < first if first and last else first or last:
        found["last_day"] = gettext("Il periodo ha bisogno di due date, la prima non dopo la seconda.")
    return found


def line_of(values: dict[str, Any]) -> tuple[object, ...]:
    """The values of a `Line`, with no position, price or VAT nature."""
    get = values.get
    quantity, unit, vat = get("quantity"), get("unit", ""), get("vat_percent")
    if quantity is None and get("heat_kwh"):
        quantity, unit = values["heat_kwh"], "kWh"
    first, last = _days(get("first_day"), get("last_day"), get("month"))
    tags = tuple([(where, label, code) for where, label, name in _CODES if (code := get(name))])
    amount = _figure(values["amount"])
    return "", values["description"], _figure(quantity), unit, first, last, "", amount, _figure(vat), "", tags


def may_be_a_total(row: Row) -> bool:
    """By its description or by a column such as `Tipo riga`, never by the customer's name."""
    description = row.values["description"]
    if not row.sums_up:
        return not (description or row.values.get("article"))
    others: Any = row.detail[1] if row.detail else ()
    return says_total(description) or not description or any(is_just_total(str(cell)) for cell in others)


@lru_cache(maxsize=4096)
def _days(first: date | None, last: date | None, month: date | None) -> tuple[str, str]:
    if month and not first:
        first, last = whole_month(month)
    return (first.isoformat(), last.isoformat()) if first and last else ("", "")


def _figure(value: Decimal | None) -> str:
    return "" if value is None else f"{round(value, _MOST_PLACES).normalize() + 0:f}"
