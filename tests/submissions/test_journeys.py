"""The manager's job and the regulator's, in Chromium."""

from pathlib import Path

from django.urls import reverse
from playwright.sync_api import expect

from reporting.seals.models import Submission
from reporting.seals.queries import sealed_file
from tests.support.browser import follow, log_in
from tests.support.register import OTHER_VAT, VAT, make_user
from tests.support.submissions import complete_2024, correct_revenue
from tests.support.workbooks import read_workbook


def downloaded(page, link):
    with page.expect_download() as started:
        link.click()
    return Path(started.value.path()).read_bytes()


def test_a_manager_seals_files_and_rectifies_and_the_regulator_downloads_it(page):
    complete_2024()
    complete_2024(OTHER_VAT, "Ritardi S.p.A.")
    main = page.locator("main")
    log_in(page, make_user("manager").email)
    page.goto(reverse("closing", args=[VAT, 2024]))
    expect(main).to_contain_text("30/06/2025")
    follow(page, "link", "Controlla e sigilla")
    expect(page.locator("#check-values")).to_contain_text("da accettare")
    follow(page, "button", "Sigilla l’anno")
    expect(page.get_by_role("alert")).to_contain_text("non è stato sigillato")
    page.get_by_label("Ho letto i punti").check()
    follow(page, "button", "Sigilla l’anno")
    original = downloaded(page, page.get_by_role("link", name="PDF", exact=True))

    follow(page, "link", "Registra l’invio")
    page.get_by_label("Data di invio").fill("2025-06-27")
    page.get_by_label("Numero di protocollo").fill("2025/4711")
    follow(page, "button", "Registra")
    expect(main).to_contain_text("27/06/2025, protocollo 2025/4711")

    correct_revenue("14000")
    page.reload()
    expect(page.locator("#differences")).to_contain_text("+2.000,00")
    follow(page, "link", "Prepara la rettifica")
    page.get_by_label("Motivo della rettifica").fill("Conguaglio di dicembre")
    page.get_by_label("Ho letto i punti").check()
    follow(page, "button", "Sigilla la rettifica")
    expect(page.get_by_role("heading", name="Rettifica n. 1 del 2024")).to_be_visible()
    expect(page.locator("#differences")).to_have_count(0)

    log_in(page, make_user("regulator").email)
    follow(page, "link", "2024")
    table = read_workbook(downloaded(page, page.get_by_role("link", name="Tabella per Excel")))["Esercenti"]
    assert [cell.value for cell in table["K"]] == ["Ricavi (€)", 14000, None]
    follow(page, "link", "In ritardo")
    expect(page.locator("tbody th")).to_have_text([f"Ritardi S.p.A. {OTHER_VAT}"])
    follow(page, "link", "Oltre il vincolo")
    follow(page, "link", "Calore di Prova")
    rectified = sealed_file(Submission.objects.get(number=1), "pdf").read_bytes()
    assert [downloaded(page, link) for link in page.get_by_role("link", name="PDF", exact=True).all()] == [
        rectified,
        original,
    ]
