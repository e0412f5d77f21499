"""The register as one CSV table, in which every column of amounts adds up to the year's total."""

from reporting.exports.csv_file import csv_bytes
from reporting.exports.register.layout import Layout
from reporting.exports.tables import Table
from tariffs.results.years import ComputedYear

_UNDER_SAFEGUARD = ("rete", "categoria", "mese", "calore_mwh", "ricavi_eur", "gamma")


def register_csv(year: ComputedYear) -> bytes:
    """A row for each cell (Art. 9.1); under the safeguard, also one for each charge (Art. 9.2)."""
    layout = Layout(year)
    if not year.summary.safeguard_chosen:
        return csv_bytes(layout.cells.table())
    parts = [layout.cells.table().only(*_UNDER_SAFEGUARD), layout.lines.table()]
    columns = {column.key: column for part in parts for column in part.columns}
    keyed = (
        dict(zip((column.key for column in part.columns), row, strict=True)) for part in parts for row in part.rows
    )
    return csv_bytes(Table("", list(columns.values()), ([row.get(key) for key in columns] for row in keyed)))
