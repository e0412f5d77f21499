"""An operator's first day, in Chromium on an empty `serve`: its own tables, and no market value typed."""

import re

import pytest
from playwright.sync_api import expect

from registers.pages.parameters import link
from tests.support.browser import follow, watched_page
from tests.support.installation import Installation, address_of
from tests.support.register import EXAMPLE, PASSWORD, VAT

OWN_TABLES = [EXAMPLE / f"{name}.csv" for name in ("esercenti", "reti", "categorie", "produzione", "volumi")]


@pytest.fixture
def first_page(tmp_path, chromium):
    """At the link that the server prints for making the administrator."""
    server = Installation(tmp_path / "registro", tmp_path).background("serve", "--port", "0")
    try:
        page, faults = watched_page(chromium, address_of(server))
        page.set_default_timeout(90_000)
        page.goto(server.wait_for(lambda: re.search(r"https?://[\w.]+:\d+/\S{10,}", server.output()))[0])
        yield page
        assert faults == []
    finally:
        server.stop()


def settled(page, path):
    """Once the results have caught up with the import."""
    page.goto(path)
    expect(page.locator("[data-reload-after]")).to_have_count(0, timeout=60_000)
    return page.locator("main")


def test_2025_is_sealed_2026_is_priced_and_2024_has_a_range(first_page):
    page = first_page
    for name, text in {"email": "prima@example.org", "password": PASSWORD, "password_again": PASSWORD}.items():
        page.fill(f"[name={name}]", text)
    follow(page, "button", "Crea l’amministratore")
    _vat, name, power = OWN_TABLES[0].read_text("utf-8").splitlines()[1].split(",")
    for field, text in {"vat": VAT, "name": name, "power_mw": power}.items():
        page.fill(f"main [name={field}]", text)
    follow(page, "button", "Apri il registro")

    page.get_by_label("File da importare").set_input_files(OWN_TABLES)
    follow(page, "button", "Mostra l’anteprima")
    follow(page, "button", "Conferma e registra")
    expect(page.locator("#result")).to_contain_text("Il vincolo di ottobre 2026", timeout=60_000)

    report = page.request.get(link("export", VAT, 2026, "json")).json()
    assert len(report["cells"]) == 70
    assert all(cell["cap"] for cell in report["cells"])

    expect(settled(page, link("home", VAT, 2024)).locator("#cap")).to_contain_text(re.compile(r"stima da .*€ a .*€"))
    follow(page, "link", "Vedi che cosa manca e come inserirlo")
    expect(page.get_by_role("heading", name="Scarica i file ufficiali")).to_be_visible()

    expect(settled(page, link("missing", VAT, 2025))).to_contain_text("Non manca nulla")
    follow(page, "link", "Vai alla comunicazione annuale")
    follow(page, "link", "Controlla e sigilla")
    page.get_by_label("Ho letto i punti").check()
    follow(page, "button", "Sigilla l’anno")
    expect(page.get_by_role("link", name="Registra l’invio").first).to_be_visible()
