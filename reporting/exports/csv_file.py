"""A table as RFC 4180 CSV for programs: UTF-8, commas, a decimal point, ISO dates. People get the XLSX."""

import csv
import io
import re
from datetime import date
from decimal import Decimal

from reporting.exports.figures import figure
from reporting.exports.tables import Column, Table, Value, plain

# Where a spreadsheet may start a cell: an Italian Excel splits at semicolons, and then ignores our quotes.
_FORMULA_START = re.compile(r'(?:\A|(?<=[;\t\r\n]))(?=[ "]*[=+\-@])|\A(?=[\t\r])')


def csv_bytes(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(column.key for column in table.columns)
    writer.writerows(map(_field, table.columns, row) for row in table.rows)
    return text.getvalue().encode()


def _field(column: Column, cell: Value) -> str | None:
    value = plain(cell)
    if isinstance(value, str):
        return _FORMULA_START.sub("'", value)
    if isinstance(value, bool):
        return "sì" if value else "no"
    if isinstance(value, Decimal):
        return figure(value, column.places_of(cell) or 0)
    if isinstance(value, date):
        return value.isoformat()
    return None if value is None else str(value)
