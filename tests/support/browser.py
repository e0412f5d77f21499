"""The system's Chromium on the live server."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.db import connections
from playwright.sync_api import sync_playwright

from tests.support.programs import need
from tests.support.register import PASSWORD

_QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync"]


@pytest.fixture
def chromium(monkeypatch):
    program = need("chromium", "chromium-browser", "google-chrome")
    # Playwright keeps an event loop running in this thread, which Django takes for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_QUIET)
        yield browser
        browser.close()
        connections.close_all()


def watched_page(browser, address):
    """A page, and a list that fills with script errors, blocked content and requests that leave the server."""
    context = browser.new_context(base_url=address, locale="it-IT", viewport={"width": 1366, "height": 900})
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda sent: sent.url.startswith((address, "data:", "blob:")) or faults.append(sent.url))
    page.on("response", lambda answer: answer.status >= 500 and faults.append(f"{answer.status} {answer.url}"))
    page.on("dialog", lambda dialog: dialog.accept())
    return page, faults


@pytest.fixture
def page(live_server, transactional_db, chromium):
    page, faults = watched_page(chromium, live_server.url)
    yield page
    assert faults == []


def follow(page, role, name, exact=False):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=exact).first.click()


def log_in(page, email, password=PASSWORD):
    page.context.clear_cookies()
    page.goto("/")
    page.fill("input[name=login]", email)
    page.fill("input[name=password]", password)
    with page.expect_navigation():
        page.press("input[name=password]", "Enter")


def accessibility_violations(page):
    found = Axe().run(page).response["violations"]
    return [f"{page.url}: {violation['id']} at {node['target']}" for violation in found for node in violation["nodes"]]
