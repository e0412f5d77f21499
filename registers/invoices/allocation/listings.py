"""Reads and writes the index of the invoices."""

from collections.abc import Iterable, Sequence

from registers.invoices.allocation.bills import Bill
from registers.invoices.allocation.index import Listing
from registers.invoices.issued.lookups import by_ids, having
from registers.invoices.issued.models import Invoice
from registers.invoices.reading.documents import Extras
from registers.ledger.copying import copy_rows

_DESCRIBED = ("extras", "in_table", "kin", "twin", "customer", "points", "total_eur")

Described = tuple[object, ...]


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


def described(bill: Bill) -> Described:
    """What its listing says of an invoice, whatever the other documents are."""
    row, document = bill.invoice, bill.document
    customer, points = [document.customer], dict[str, None]()
    for field, code in {(tag[0], tag[2]): None for line in (document, *document.lines) for tag in line.tags}:  # type: ignore[attr-defined]
        if field == "customer":
            customer.append(code)
        else:
            points[code.upper()] = None
    codes = " ".join(points | dict.fromkeys(sorted(bill.codes)))
    found_by = (bill.kin, bill.twin_key, " ".join(customer).upper(), codes, document.total or None)
    return row.extras.encode(), row.format == "table", *found_by


def write(operator: str, stale: Sequence[int], rows: Iterable[tuple[int, str, bool, Described]]) -> None:
    """Each invoice comes with its outcome as a whole, and whether it is the first copy of a document of ours."""
    if stale:
        Listing.objects.filter(invoice__in=stale).delete()
    columns = ("operator", "invoice_id", "standing", "first", *_DESCRIBED)
    copy_rows(Listing, columns, [(operator, pk, outcome, first, *rest) for pk, outcome, first, rest in rows])
