from django.urls import reverse
from playwright.sync_api import expect

from tests.support.accounts import NEW_PASSWORD
from tests.support.browser import accessibility_violations, log_in
from tests.support.register import VAT, make_user, small_operator

AUDITOR = "revisore@example.org"


def test_a_manager_invites_an_auditor_whose_finding_is_answered_and_closed(page):
    manager = make_user("manager", small_operator()).email

    def click(name, role="link"):
        with page.expect_navigation():
            page.get_by_role(role, name=name, exact=True).click()

    def open_the_finding(*login):
        log_in(page, *login)
        page.goto(reverse("findings", args=[VAT]))
        click("Ricavi di ottobre")

    log_in(page, manager)
    click("Persone e ruoli")
    click("Invita una persona")
    page.get_by_label("E-mail").fill(AUDITOR)
    page.get_by_label("Revisore:").check()
    page.get_by_label("Fino al").fill("2099-12-31")
    click("Crea l’invito", "button")
    link = page.inner_text("#link")

    page.context.clear_cookies()
    page.goto(link)
    page.fill("[name=password]", NEW_PASSWORD)
    page.fill("[name=password_again]", NEW_PASSWORD)
    click("Accetta l’invito", "button")
    page.goto(reverse("findings", args=[VAT]))
    click("Nuovo rilievo")
    page.get_by_label("Oggetto").fill("Ricavi di ottobre")
    page.get_by_label("Che cosa hai rilevato").fill("Non tornano con le fatture.")
    click("Registra", "button")
    expect(page.locator(".heading")).to_contain_text("attende l’esercente")

    open_the_finding(manager)
    page.get_by_label("La tua risposta").fill("È un conguaglio: allego il prospetto.")
    page.get_by_label("Documento").set_input_files({"name": "prospetto.txt", "mimeType": "text/plain", "buffer": b"12"})
    click("Rispondi", "button")

    open_the_finding(AUDITOR, NEW_PASSWORD)
    with page.expect_download() as download:
        page.get_by_role("link", name="prospetto.txt").click()
    assert download.value.path().read_bytes() == b"12"
    assert accessibility_violations(page) == []
    click("Chiudi il rilievo", "button")
    expect(page.locator(".heading")).to_contain_text("chiuso")
