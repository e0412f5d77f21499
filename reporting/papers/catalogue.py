"""Each working paper: its table, its file's name, and the filters that it takes."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django.http import FileResponse, Http404
from django.utils.translation import gettext as _

from registers.access.downloads import download
from registers.refusals import Problem, Refused
from reporting.exports.csv_file import csv_bytes
from reporting.exports.tables import Table
from reporting.papers import invoices, ledger

FORMATS = ("xlsx", "csv")


class Paper(NamedTuple):
    table: Callable[..., Table]
    name: str
    needs: tuple[str, ...] = ()
    takes: tuple[str, ...] = ()


PAPERS = {
    "invoices": Paper(invoices.invoice_list, "fatture", (), ("year", "number", "customer", "point", "amount")),
    "sample": Paper(invoices.sample, "campione", ("year", "seed"), ("size", "as_of")),
    "reconciliation": Paper(invoices.reconciliation, "riconciliazione", ("year",)),
    "bridge": Paper(invoices.to_revenue, "dal-fatturato-a-R", ("year",)),
    "allocations": Paper(invoices.allocations, "attribuzioni", ("year",)),
    "missing": Paper(invoices.missing, "mesi-saltati", ("year",)),
    "waiting": Paper(invoices.waiting, "righe-in-attesa"),
    "log": Paper(ledger.log, "storico", (), ("since", "until", "table", "text", "with_reason")),
    "findings": Paper(ledger.findings, "rilievi", (), ("year", "state", "as_of")),
}


def download_paper(request: Any, vat: str, paper: str, format: str, given: Mapping[str, Any]) -> FileResponse:
    """Of `given`, each paper takes the filters that it knows."""
    if paper not in PAPERS or format not in FORMATS:
        raise Http404
    chosen = PAPERS[paper]
    wanted = {name: given[name] for name in (*chosen.needs, *chosen.takes) if given.get(name) not in (None, "")}
    if lacking := [name for name in chosen.needs if name not in wanted]:
        raise Refused(
            Problem(_("Per questo elenco indica «%(name)s».") % {"name": name}, field=name) for name in lacking
        )
    table = chosen.table(vat, **wanted)
    name = "-".join(str(part) for part in (chosen.name, vat, wanted.get("year")) if part)
    return download(request, csv_bytes(table) if format == "csv" else _workbook(table), f"{name}.{format}", vat)


def _workbook(table: Table) -> bytes:
    from reporting.exports.xlsx_file import xlsx_bytes  # loads XlsxWriter

    return xlsx_bytes([table])
