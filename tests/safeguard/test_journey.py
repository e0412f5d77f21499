"""From a ready template to a sealed submission under the safeguard, in Chromium."""

from django.urls import reverse
from playwright.sync_api import expect

from reporting.seals.models import Submission
from tests.support.browser import follow, log_in
from tests.support.register import make_user
from tests.support.submissions import complete_2024, sealed_json


def test_a_manager_goes_from_a_template_to_a_sealed_safeguard_submission(page):
    vat = complete_2024(revenue="14200")  # 100 MWh in December, γ 0.10097, VR 13,879.82 €
    log_in(page, make_user("manager").email)
    page.goto(reverse("safeguard", args=[vat, 2024]))
    follow(page, "link", "Vai ai contratti")
    follow(page, "link", "SEM Morbegno")
    answers = {"start": "10/2024", "P_cog": "0,15", "P_bio": "0,13", "Pvol": "0,5", "Alfa": "0,119"}
    for name, text in answers.items():
        page.fill(f"[name={name}]", text)
    follow(page, "button", "Crea dal modello")

    follow(page, "link", "Inserisci gli indici")
    page.get_by_label("P_ING, ottobre 2024").fill("0,481")
    page.get_by_label("fisso_annuo, gennaio 2024").fill("120")
    follow(page, "button", "Registra")

    follow(page, "link", "Contratti", exact=True)
    follow(page, "link", "Concatenata")
    expect(page.locator("#prices")).to_contain_text("0,16303")
    page.fill("[name=form-0-formula]", "(0,219")
    expect(page.locator("#form-0-remarks")).to_contain_text("Carattere 1: Questa parentesi non viene chiusa.")
    page.fill("[name=form-0-formula]", "0,219")
    expect(page.locator("#prices")).to_contain_text("0,17606")
    page.get_by_role("button", name="Aggiungi una voce").click()
    page.locator(":focus").fill("Sf")
    page.keyboard.press("Tab")
    page.locator(":focus").fill("0,0105")
    expect(page.locator("#values")).to_contain_text("0,0105 in ogni mese")
    page.get_by_label("Motivo").fill("Alfa come da contratto")
    follow(page, "button", "Registra")

    follow(page, "link", "Inserisci le quantità")
    follow(page, "button", "Aggiungi le colonne")
    page.get_by_label("P_cog (kWh), dicembre 2024").fill("100000")
    page.get_by_label("quota_fissa (numero), dicembre 2024").fill("10")
    follow(page, "button", "Registra")

    # 0.9 × (100,000 × (0.15 + (0.381 + 0.1 × γ + 0.219 − 0.5) × 0.1303) + 10 × 120 / 12)
    page.goto(reverse("safeguard", args=[vat, 2024]))
    expect(page.locator("#VS")).to_have_text("14.881,10 €", timeout=30_000)
    expect(page.locator("#difference")).to_have_text("+1.001,28 €")
    page.get_by_label("VS, la clausola di salvaguardia").check()
    follow(page, "button", "Registra la scelta")

    follow(page, "link", "pubblicare un avviso")
    follow(page, "link", "Apri l’avviso")
    follow(page, "button", "Pubblica")
    public = page.get_by_role("link", name="Pagina pubblica").get_attribute("href")

    follow(page, "link", "Comunicazione annuale")
    follow(page, "link", "Controlla e sigilla")
    page.get_by_label("Ho letto i punti").check()
    follow(page, "button", "Sigilla l’anno")
    expect(page.locator("main")).to_contain_text("R 14.200,00 € · VS 14.881,10 €")
    assert sealed_json(Submission.objects.get())["VS"] == "14881.10"

    page.context.clear_cookies()
    page.goto(public)
    expect(page.locator("main")).to_contain_text("applica la clausola di salvaguardia")
