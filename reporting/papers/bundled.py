"""What a bundle needs for a tie-out away from the installation."""

from collections.abc import Iterator

from django.utils.text import slugify

from registers.ledger.position import Position
from reporting.exports.csv_file import csv_bytes
from reporting.papers import invoices
from reporting.safeguard.price_report import price_reports


def invoice_papers(operator: str, year: int) -> Iterator[tuple[str, bytes]]:
    """As of now, like the allocations."""
    yield "allocations.csv", csv_bytes(invoices.allocations(operator, year))
    yield "bridge.csv", csv_bytes(invoices.to_revenue(operator, year))


def contract_reports(position: Position, year: int) -> Iterator[tuple[str, bytes]]:
    """Art. 10.2, one for each contract type. They are numbered, since two names may look alike as file names."""
    for place, (name, report) in enumerate(price_reports(position, year).items(), 1):
        from reporting.safeguard.report_pdf import report_pdf  # loads Typst

        yield f"art-10-2/{place:03}-{slugify(name)[:60]}.pdf", report_pdf(report)
