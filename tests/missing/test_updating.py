"""«Aggiorna i valori», against a mock on loopback that stands for all three publishers."""

import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.utils import timezone

from registers.ledger.models import Entry
from registers.pages.parameters import link
from reporting.missing.wanted import wanted_files
from reporting.submissions.sealing import seal
from tariffs.imports import updating
from tariffs.imports.models import StagedImport
from tariffs.market.loading import load_market
from tests.support.api import done, program, refusal
from tests.support.imports import arera_workbook, saved
from tests.support.market import MASE, portale_file
from tests.support.pages import said
from tests.support.register import VAT, network, put
from tests.support.submissions import complete_2024

TODAY, NOVEMBER, DECEMBER = date(2026, 12, 5), date(2026, 11, 1), date(2024, 12, 1)
UPDATE = link("update_values")
PORTALE = "/2024_12/PO_20241215.csv"


@pytest.fixture(autouse=True)
def site(monkeypatch):
    """It serves `files` by path, stays silent for `None`, and answers 404 to the rest."""
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            if (body := server.files.get(self.path, b"")) is None:
                over.wait()
                return
            self.send_response(200 if body else 404)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.files, server.address = [], {}, f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    for name, path in (("ARERA", "G{year}.xlsx"), ("PORTALE", "{year}_{month}/PO_{day}.csv"), ("MASE", "oil")):
        monkeypatch.setenv(f"MTLT_{name}_URL", f"{server.address}/{path}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(timezone, "localdate", lambda *_arguments: TODAY)
    yield server
    over.set()
    server.shutdown()
    server.server_close()


@pytest.fixture
def admin(operator, login):
    client = login("administrator")
    client.post(UPDATE, {"allow": "yes"})
    return client


def names():
    return [file.name for file in wanted_files(TODAY)]


def test_it_is_off_until_an_administrator_allows_it(operator, login, site):
    client, caller = login("administrator"), program("administrator", email="altro@example.org")
    assert "deve consentirlo" in said(client.post(UPDATE, follow=True))
    assert refusal(caller.post("official-files/update"))[1] == [("", "", "not_allowed")]
    assert f'href="{site.address}/G2026.xlsx"' in client.get(UPDATE).text
    assert site.asked == []
    assert done(caller.post("official-files/permission", {"allowed": True}))["allowed"]
    assert [file["name"] for file in done(caller.post("official-files/update"))["failed"]] == ["G2026_stv.xlsx"]
    client.post(UPDATE, {"allow": "no"})
    client.post(UPDATE)
    assert site.asked == ["/G2026.xlsx"]


def test_only_what_open_years_lack_is_wanted(db):
    assert names() == []
    complete_2024()
    daily = [f"PO_Parametri_Mercato_Libero_G_2024{month:02}15.csv" for month in range(1, 13)]
    assert names() == ["G2024_stv.xlsx", "G2026_stv.xlsx", *daily]
    seal(VAT, 2024, author="prova@example.org", acknowledged=True)
    put(network("O", area="non metanizzata"))
    assert names() == ["G2026_stv.xlsx", "monthly_prices_3.csv"]


def test_the_files_lead_to_the_preview_and_a_failure_to_a_link(admin, site):
    put(network("O", area="non metanizzata"), network("A", valid_from=DECEMBER, valid_to=DECEMBER))
    site.files = {
        "/G2024.xlsx": b"<!DOCTYPE html><html><body>Pagina non trovata</body></html>",
        "/G2026.xlsx": saved(arera_workbook({"nov 2026": "0.9"})).content,
        PORTALE: portale_file("20241215", rs="0.0012").content,
        "/oil": MASE.encode(),
    }
    entries = Entry.objects.count()
    preview = admin.post(UPDATE, follow=True)
    assert f'<a href="{site.address}/G2024.xlsx">G2024_stv.xlsx</a>' in preview.text
    assert (preview.context["preview"].result.problems, Entry.objects.count()) == ([], entries)
    admin.post(preview.request["PATH_INFO"], {"previewed": preview.context["preview"].result.fingerprint})
    market = load_market(DECEMBER, NOVEMBER)
    assert all(market.find(*place) for place in (("CMEM", NOVEMBER), ("RS", DECEMBER), ("GASOLIO", date(2026, 7, 1))))
    assert "G2024_stv.xlsx non arrivato La risposta non è il file atteso" in said(admin.get(UPDATE))
    assert "G2026_stv.xlsx" not in names()


def test_the_portale_is_not_asked_for_what_arera_has_brought_nor_again_once_silent(admin, site, monkeypatch):
    put(network("A", valid_from=DECEMBER, valid_to=DECEMBER))
    monkeypatch.setattr(updating, "TIMEOUT_SECONDS", 0.5)
    site.files = {
        "/G2024.xlsx": saved(arera_workbook({"gen 2024": "0.333736"})).content,
        "/2024_2/PO_20240215.csv": None,
    }
    admin.post(UPDATE)
    assert site.asked == ["/G2024.xlsx", "/G2026.xlsx", "/2024_2/PO_20240215.csv"]
    assert StagedImport.objects.filter(status="failed", summary__contains="non risponde").count() == 11
