"""Reads and writes the index of the invoices."""

from collections.abc import Iterable, Sequence

from registers.invoices.allocation.bills import Bill
from registers.invoices.allocation.index import Listing
from registers.invoices.issued.lookups import by_ids, having
from registers.invoices.issued.models import Invoice
from registers.invoices.reading import numbers
from registers.invoices.reading.documents import Extras
from registers.ledger.copying import copy_rows

_COLUMNS = ("invoice_id", "operator", "extras", "kin", "twin", "in_table", "standing", "first")
_SEARCHED = ("customer", "points", "total_eur")


def listings_of(rows: Iterable[Invoice]) -> dict[int, Listing]:
    return {listing.invoice_id: listing for listing in by_ids(Listing, "invoice_id", (row.pk for row in rows))}


def attach_extras(rows: list[Invoice], listings: dict[int, Listing] | None = None) -> list[Invoice]:
    """Gives stored rows what their originals say beyond the hashed content."""
    listings = listings_of(rows) if listings is None else listings
    for row in rows:
        if row.pk in listings:
            row.extras = Extras.parse(listings[row.pk].extras)
    return rows


def listed(operator: str, column: str, keys: Iterable[str]) -> set[int]:
    return {listing.invoice_id for listing in having(Listing, operator, column, keys)}


def has_tables(operator: str) -> bool:
    return Listing.objects.filter(operator=operator, in_table=True).exists()


def write(operator: str, stale: Sequence[int], bills: Iterable[tuple[Bill, str, bool]]) -> None:
    """Each bill comes with its outcome as a whole, and whether it is the first copy of a document of ours."""
    if stale:
        Listing.objects.filter(invoice__in=stale).delete()
    rows = [
        (
            *(bill.invoice.pk, operator, bill.invoice.extras.encode()),
            *(numbers.kin(bill.invoice.number, bill.invoice.year), bill.twin_key, bill.invoice.format == "table"),
            *(outcome, first, *_searched(bill)),
        )
        for bill, outcome, first in bills
    ]
    copy_rows(Listing, (*_COLUMNS, *_SEARCHED), rows)


def _searched(bill: Bill) -> tuple[str, str, str | None]:
    document = bill.document
    tags = dict.fromkeys((tag[0], tag[2]) for line in (document, *document.lines) for tag in line.tags)  # type: ignore[attr-defined]
    customer = [document.customer, *(code for field, code in tags if field == "customer")]
    points = dict.fromkeys([*(code.upper() for field, code in tags if field != "customer"), *sorted(bill.codes)])
    return " ".join(customer).upper(), " ".join(points), document.total or None
