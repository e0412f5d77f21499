import tempfile
from contextlib import ExitStack

from django.http import FileResponse, Http404, HttpRequest

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from registers.ledger.position import Position
from registers.pages.moments import as_of
from reporting.downloads.formats import EXTENSIONS, report_name, write_report


@guarded(Right.READ)
def export(request: HttpRequest, vat: str, year: int, format: str) -> FileResponse:
    if format not in EXTENSIONS:
        raise Http404
    with ExitStack() as on_failure:
        stream = on_failure.enter_context(tempfile.TemporaryFile())
        write_report(Position.at(vat, as_of(request)), year, format, stream)
        stream.seek(0)
        response = download(request, stream, report_name(vat, year, format), vat)
        on_failure.pop_all()  # the response closes the file
    return response
