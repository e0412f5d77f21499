"""A year's register in each format that is handed over."""

from typing import IO

from registers.ledger.position import Position
from reporting.exports.json_report import json_bytes, year_json
from tariffs.results.years import ComputedYear, compute_year

EXTENSIONS = {"json": "json", "csv": "csv", "xlsx": "xlsx", "pdf": "pdf", "bundle": "zip", "return": "zip"}


def write_report(position: Position, year: int, format: str, stream: IO[bytes]) -> None:
    """A format's libraries load only when it is asked for."""
    if format == "bundle":
        from reporting.verification.bundle import write_bundle

        write_bundle(position, year, stream)
    elif format == "return":
        from reporting.returns.package import latest_return

        stream.write(latest_return(position, year))
    else:
        stream.write(_register(compute_year(position, year), format))


def _register(computed: ComputedYear, format: str) -> bytes:
    if format == "csv":
        from reporting.exports.register.as_csv import register_csv

        return register_csv(computed)
    if format == "xlsx":
        from reporting.exports.register.as_workbook import register_workbook

        return register_workbook(computed)
    if format == "pdf":
        from reporting.exports.register.as_pdf import register_pdf

        return register_pdf(computed)
    if format == "json":
        return json_bytes(year_json(computed))
    raise KeyError(format)


def report_name(operator: str, year: int, format: str) -> str:
    kind = {"bundle": "fascicolo", "return": "comunicazione"}.get(format, "registro")
    return f"{kind}-{operator}-{year}.{EXTENSIONS[format]}"
