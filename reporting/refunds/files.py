"""The shares as files for the billing system."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from reporting.exports.csv_file import csv_bytes
from reporting.exports.tables import Column, Table, Value
from reporting.refunds.matching import Progress, progress_of, wording_for
from reporting.refunds.models import RefundPlan, Share

FORMATS = ("xlsx", "csv")


def file_name(vat: str, year: int, format: str) -> str:
    return f"rimborsi-{vat}-{year}.{format}"


def shares_file(year: int, shares: Sequence[Share], format: str, progress: Progress | None = None) -> bytes:
    """The CSV has the five public columns alone. The workbook adds the wording, and for a plan what is still due."""
    columns = [
        Column("utenza", _("Utenza")),
        Column("rete", _("Rete")),
        Column("categoria", _("Categoria")),
        Column.number("calore_kwh", _("Calore (kWh)")),
        Column.number("rimborso_eur", _("Rimborso (€)"), 2),
    ]
    title = _("Rimborsi %(year)s") % {"year": year}
    if format == "csv":
        return csv_bytes(Table(title, columns, shares))
    columns.append(Column("causale", _("Causale"), wide=True))
    rows: list[list[Value]] = [[*share, wording_for(year)] for share in shares]
    if progress:
        columns += [
            Column.number("emesso_eur", _("Emesso (€)"), 2),
            Column.number("dovuto_eur", _("Da emettere (€)"), 2),
        ]
        rows = [[*row, own.issued_eur, own.due_eur] for row, own in zip(rows, progress.accounts, strict=True)]
    from reporting.exports.xlsx_file import xlsx_bytes  # loads XlsxWriter

    # No title or total above or below the rows: a billing system would take them for customers.
    return xlsx_bytes([Table(title, columns, rows)])


def plan_file(plan: RefundPlan, format: str) -> bytes:
    progress = progress_of(plan)
    return shares_file(plan.year, [account.share for account in progress.accounts], format, progress)
