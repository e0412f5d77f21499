"""Every kind of page, and the auditor's day, in Chromium on the demo's data."""

import re
import zipfile
from collections import Counter

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.conf import settings
from playwright.sync_api import Expect

from registers.access.first_run import first_run_path
from reporting.demo import story
from tests.support import tour
from tests.support.browser import log_in

expect = Expect()
expect.set_options(timeout=60_000)

TABLET = {"width": 820, "height": 1100}
# The only titles that two pages share.
SAME_STEP = {"Conferma che sei tu", "Verifica in due passaggi", "Allega un documento"}
# Axe's time goes with the number of elements, so of a table's rows with the same markup only the first is kept.
FAULTS = """async () => {
  const spare = document.documentElement.scrollWidth - document.documentElement.clientWidth;
  const shapes = new Set();
  for (const row of document.querySelectorAll("tbody > tr")) {
    const shape = [row, ...row.querySelectorAll("*")].map((element) => element.tagName + element.className).join();
    if (shapes.has(shape) && row.previousElementSibling) row.remove();
    shapes.add(shape);
  }
  const { violations } = await axe.run({ resultTypes: ["violations"], preload: false });
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} at ${target}`));
  return spare > 0 ? [...found, `${spare} px too wide`] : found;
}"""


@pytest.mark.long
def test_every_page_is_accessible_and_fits_a_tablet_and_the_auditor_can_follow_a_correction(page, live_server):
    """One test, so that the demo is told once. The `page` fixture fails on script errors and outside requests."""
    page.set_viewport_size(TABLET)
    page.add_init_script(AXE_SCRIPT)
    faults, titles = [], Counter()

    def inspect(name, path):
        page.goto(path)
        titles[page.title()] += 1
        faults.extend(f"{name}: {fault}" for fault in page.evaluate(FAULTS))

    inspect("first_run", first_run_path())
    story.tell()
    tour.add_what_the_demo_lacks()
    for route, path, session in list(tour.stops()):
        page.context.add_cookies([{"name": settings.SESSION_COOKIE_NAME, "value": session, "url": live_server.url}])
        inspect(route, path)
        assert page.url == live_server.url + path
    inspect("not found", "/non-esiste/")

    page.set_viewport_size({**TABLET, "width": 1366})
    follow_the_correction(page)
    faults.extend(f"with the menu: {fault}" for fault in page.evaluate(FAULTS))
    assert faults == []
    assert {title.partition(" · ")[0] for title, count in titles.items() if count > 1} == SAME_STEP


def follow_the_correction(page):
    log_in(page, story.AUDITOR, story.PASSWORD)
    here = page.locator(".menu [aria-current]")
    expect(here).to_have_text("Verifica")
    receipt = page.locator(".card", has_text="La ricevuta di oggi").locator(".hash").all_inner_texts()
    page.get_by_label("Ricevute che hai conservato").fill("\n".join(receipt))
    page.get_by_role("button", name="Verifica ora").click()
    expect(page.locator(".note", has_text="Le tue ricevute corrispondono.")).to_be_visible()
    expect(page.locator(".note-warning", has_text="Verifica riuscita, con riserve")).to_contain_text("R04")

    with page.expect_download() as download:
        page.get_by_role("link", name="Fascicolo 2025").click()
    with zipfile.ZipFile(download.value.path()) as bundle:
        assert {"verify.py", "report.json", "manifest.json"} <= set(bundle.namelist())

    correction = page.get_by_role("row").filter(has_text="Due cifre invertite")
    correction.scroll_into_view_if_needed()
    expect(correction).to_contain_text("VR 2025 +")
    correction.get_by_role("link").click()
    expect(here).to_have_text("Storico")
    expect(page.get_by_role("row").filter(has_text="R02 · TER")).to_contain_text(re.compile("2.678,540? → 2.768,54"))
    before, after, _ = page.get_by_role("row").filter(has_text="VR · 2025").get_by_role("cell").all_inner_texts()
    assert before != after

    page.get_by_role("link", name="Il registro subito prima").click()
    expect(page.locator(".tiles")).to_contain_text(before)
    page.get_by_role("link", name="Torna a oggi").click()
    expect(page.locator(".tiles")).to_contain_text(after)

    page.get_by_role("link", name="gennaio 2025").click()
    expect(here).to_have_text("Registro")
    page.locator("a[href*='cella/'][href*='R02'][href*='TER']").first.click()
    page.get_by_role("link", name="Righe di fattura").click()
    expect(here).to_have_text("Riconciliazione")
    expect(page.locator(".invoice-table tfoot")).to_contain_text("2.768.540")
