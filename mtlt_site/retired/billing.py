"""Headings of a billing export, before any table could have a `ColumnMapping`."""

from dataclasses import replace

from registers.imports.mappings import check_mapping
from registers.imports.models import INVOICE_LINES, ColumnMapping
from registers.imports.tables import Column
from registers.invoices.storing.billing_columns import COLUMNS


def check_headings(headings: object) -> None:
    check_mapping(ColumnMapping.catalogue()[INVOICE_LINES], headings)


def renamed_columns(headings: dict[str, str]) -> list[Column]:
    """The columns of a table that has just these headings."""
    return [
        replace(
            column, name=headings[column.name], aliases=(), required=True, blank=column.blank or not column.required
        )
        for column in COLUMNS
        if column.name in headings
    ]
