"""A year's register in each format that is handed over."""

from typing import IO

from django.utils.module_loading import import_string

from reporting.exports.json_report import json_bytes, year_json
from tariffs.results.loading import Position
from tariffs.results.years import compute_year

EXTENSIONS = {"json": "json", "csv": "csv", "xlsx": "xlsx", "pdf": "pdf", "bundle": "zip", "return": "zip"}
# By name, so that a format's libraries load only when it is asked for.
_WRITERS = {
    "csv": "reporting.exports.register.as_csv.register_csv",
    "xlsx": "reporting.exports.register.as_workbook.register_workbook",
    "pdf": "reporting.exports.register.as_pdf.register_pdf",
}


def write_report(position: Position, year: int, format: str, stream: IO[bytes]) -> None:
    if format == "bundle":
        import_string("reporting.verification.bundle.write_bundle")(position, year, stream)
    elif format == "return":
        stream.write(import_string("reporting.returns.package.latest_return")(position, year))
    else:
        computed = compute_year(position, year)
        stream.write(json_bytes(year_json(computed)) if format == "json" else import_string(_WRITERS[format])(computed))


def report_name(operator: str, year: int, format: str) -> str:
    kind = {"bundle": "fascicolo", "return": "comunicazione"}.get(format, "registro")
    return f"{kind}-{operator}-{year}.{EXTENSIONS[format]}"
