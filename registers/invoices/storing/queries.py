"""Finding invoices: by number, customer, supply point or amount, or by lot."""

from datetime import datetime
from decimal import Decimal

from django.db.models import F, Func, Q, QuerySet, TextField, Value
from django.db.models.functions import Concat

from registers.invoices.issued.models import SIGNS_IN_DOUBT, Invoice


def search(
    operator: str,
    year: int | None = None,
    number: str = "",
    customer: str = "",
    point: str = "",
    amount: Decimal | None = None,
) -> QuerySet[Invoice]:
    """The latest first. A whole number is found in any year; all else, in `year` if that is given.

    `customer` is any words of the name, or a code. `amount` is the total with or without VAT, of either sign.
    """
    rows = Invoice.objects.of(operator).defer("salt", "private_digest").order_by("-issued_on", "-id")
    for word in customer.upper().split():
        rows = rows.filter(listing__customer__contains=word)
    if point:
        rows = rows.filter(listing__points__contains=point.upper())
    if amount is not None:
        rows = rows.filter(Q(amount_eur__in=(amount, -amount)) | Q(listing__total_eur__in=(amount, -amount)))
    if number and (exact := rows.filter(number=number)).exists():
        return exact
    rows = rows.filter(issued_on__year=year) if year else rows
    return rows.filter(number__icontains=number) if number else rows


def signs_in_doubt(operator: str) -> QuerySet[Invoice]:
    return search(operator, None).filter(SIGNS_IN_DOUBT)


def years_invoiced(operator: str) -> list[int]:
    days = Invoice.objects.of(operator).order_by("issued_on").values_list("issued_on", flat=True)
    first, last = days.first(), days.last()
    return list(range(last.year, first.year - 1, -1)) if first and last else []


def population(operator: str, year: int, as_of: datetime | None = None) -> QuerySet[Invoice]:
    """The operator's own documents of a year, each once."""
    return Invoice.objects.of(operator, as_of).filter(issued_on__year=year, listing__first=True)


def sample(operator: str, year: int, seed: str, size: int, as_of: datetime | None = None) -> list[Invoice]:
    """Those with the lowest SHA-256 of `seed|year|number|F` (`|C` for a credit note), which anyone can work out."""
    kind = Func(
        F("credit_note"), template="CASE WHEN %(expressions)s THEN '|C' ELSE '|F' END", output_field=TextField()
    )
    ticket = Concat(Value(f"{seed}|{year}|"), "number", kind, output_field=TextField())
    lot = Func(ticket, template="sha256(convert_to(%(expressions)s, 'UTF8'))", output_field=TextField())
    drawn = list(population(operator, year, as_of).order_by(lot).values_list("id", flat=True)[:size])
    rows = Invoice.objects.in_bulk(drawn)
    return [rows[pk] for pk in drawn]
