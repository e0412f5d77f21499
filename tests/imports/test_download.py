import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.urls import reverse

from registers.ledger.models import Entry
from tariffs.imports import download
from tariffs.imports.models import StagedImport
from tariffs.imports.tasks import download_arera_workbook
from tests.support.imports import arera_workbook, saved

pytestmark = pytest.mark.django_db

TODAY = date(2026, 12, 5)


@pytest.fixture
def site(monkeypatch):
    """A mock on loopback. It gives its `answers` in turn: status, body and promised length, or `None` for silence."""
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            if (answer := server.answers.pop(0)) is None:
                over.wait()
                return
            status, body, *length = answer
            self.send_response(status)
            if length:
                self.send_header("Content-Length", length[0])
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.answers = [], []
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    monkeypatch.setenv("MTLT_ARERA_URL", f"http://127.0.0.1:{server.server_port}/G{{year}}_stv.xlsx")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "PAUSES_SECONDS", (0, 0))
    yield server
    over.set()
    server.shutdown()
    server.server_close()


def test_it_is_off_unless_turned_on(site, monkeypatch):
    download_arera_workbook()
    assert site.asked == []
    monkeypatch.setenv("MTLT_ARERA_DOWNLOAD", "1")
    site.answers = [(404, b"")] * 2
    download_arera_workbook()
    assert site.asked


def test_the_workbook_is_retried_and_held_once_for_an_administrator(site, login):
    client, entries = login("administrator"), Entry.objects.count()
    first, second = (saved(arera_workbook({"nov 2026": cmem})).content for cmem in ("0.9", "0.95"))
    site.answers = [(503, b""), (200, first[:99], len(first)), (200, first), (200, first), (200, second)]
    for _day in range(3):
        download.download_workbooks(TODAY)
    assert site.asked == ["/G2026_stv.xlsx"] * 5
    assert [staged.status for staged in StagedImport.objects.all()] == ["waiting", "discarded"]
    assert Entry.objects.count() == entries
    url = reverse("shared_import_preview", args=[StagedImport.objects.first().pk])
    assert url in client.get(reverse("shared_imports")).text
    client.post(url, {"previewed": client.get(url).context["preview"].result.fingerprint})
    assert Entry.objects.latest("id").author == "administrator@example.org"


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ([(200, b"<!DOCTYPE html><html>Pagina non trovata</html>")], "una pagina al posto del file"),
        ([(404, b"")], "l’errore 404"),
        ([(500, b"")] * 3, "l’errore 500"),
        ([(200, b"", 2**40)], "supera il limite"),
        ([(200, bytes(2000))], "supera il limite"),
        ([None] * 3, "non risponde"),
    ],
)
def test_a_failure_is_told_with_its_cause(site, monkeypatch, answers, cause):
    monkeypatch.setattr(download, "MAX_BYTES", 1000)
    if None in answers:
        monkeypatch.setattr(download, "TIMEOUT_SECONDS", 0.1)
    site.answers = answers.copy()
    download.download_workbooks(TODAY)
    failed = StagedImport.objects.get()
    assert failed.status == "failed"
    assert cause in failed.summary


def test_january_also_fetches_the_year_just_ended(site):
    site.answers = [(404, b"")] * 2
    download.download_workbooks(date(2027, 1, 5))
    assert site.asked == ["/G2026_stv.xlsx", "/G2027_stv.xlsx"]
