"""In Chromium."""

from decimal import Decimal

from playwright.sync_api import expect

from registers.access.first_run import first_run_path
from registers.formats import euro
from registers.ledger.position import Position
from registers.pages.parameters import link
from registers.volumes.models import Volume
from tariffs.results.years import compute_year
from tests.support.browser import log_in
from tests.support.grid import paste
from tests.support.register import OCTOBER, PASSWORD, VAT, make_user, put, small_operator, volume

expect.set_options(timeout=20_000)


def box(page, category, month, figure="Calore (MWh)"):
    return page.get_by_label(f"R1 · {category} · {month} 2026, {figure}")


def save(page):
    with page.expect_navigation():
        page.get_by_role("button", name="Registra", exact=True).click()


def fill(page, **fields):
    for name, text in fields.items():
        field = page.locator(f"main form[method=post] [name={name}]")
        field.select_option(text) if field.evaluate("field => field.tagName") == "SELECT" else field.fill(text)


def test_a_new_user_goes_from_an_empty_installation_to_a_computed_month(page):
    page.goto(first_run_path())
    fill(page, email="prima@example.org", password=PASSWORD, password_again=PASSWORD)
    page.get_by_role("button", name="Crea l’amministratore").click()
    fill(page, vat=VAT, name="Calore di Prova S.r.l.", power_mw="80")
    page.get_by_role("button", name="Apri il registro").click()
    with page.expect_navigation():
        page.get_by_role("link", name="2026", exact=True).click()

    step = page.locator("[aria-current=step]")
    step.get_by_role("link", name="Aggiungi una rete").click()
    fill(page, code="R1", name="Centro", territory="Lombardia")
    save(page)
    step.get_by_role("link", name="Aggiungi una categoria").click()
    fill(page, code="DOM", name="Domestici", heat_vat="agevolata", gas_excise="civile", metering="a monte")
    save(page)
    step.get_by_role("link", name="Inserisci", exact=True).click()
    fill(page, gas_mwh="10097", total_mwh="100000", emissions_kg_mwh="97,54")
    save(page)
    step.get_by_role("link", name="Inserisci un mese").click()
    page.get_by_role("link", name="ott", exact=True).click()
    box(page, "DOM", "ottobre").fill("100")
    box(page, "DOM", "ottobre", "Ricavi (€)").fill("12000")
    save(page)
    expect(page.locator("#headroom")).to_contain_text("entro il vincolo")
    page.get_by_role("link", name="13.548,42", exact=True).click()
    expect(page.locator("#avoided-cost")).to_contain_text("135,484234")


def test_a_month_is_entered_and_a_new_cmem_value_moves_the_cap(page):
    small_operator()
    clerk, admin = make_user("clerk"), make_user("administrator")
    log_in(page, clerk.email)
    page.goto(link("volume_grid", VAT, 2026, month=OCTOBER))
    box(page, "DOM", "ottobre").focus()
    for key in [*"100", "Tab", *"12000", "ArrowDown", *"5000", "ArrowLeft", "ArrowUp", "Enter"]:
        page.keyboard.press(key)
    expect(box(page, "TER", "ottobre")).to_be_focused()
    expect(page.locator(".grid-error")).to_contain_text("Calore (MWh): manca il valore")
    page.keyboard.type("50")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#cap")).to_contain_text("▲ +19.743,54 €")  # 100 × 135.484234 + 50 × 123.902475

    page.get_by_role("link", name="nov", exact=True).click()
    paste(box(page, "DOM", "novembre"), "200\t24.000,00 €\r\n50000\t6.000\r\n")
    expect(page.locator(".grid-doubt").first).to_contain_text("Ne risultano 0,12 €/MWh. Forse il calore è in kWh")
    box(page, "TER", "novembre").fill("50")
    save(page)
    expect(page.locator("#cap strong")).to_have_text("≈ 53.036 €")  # November at October's CMEM
    expect(page.locator("#missing")).to_contain_text("CMEM")

    log_in(page, admin.email)
    page.goto(link("market", 2026))
    page.get_by_role("link", name="CMEM, novembre 2026: manca").click()
    page.get_by_label("Valore", exact=True).fill("10")
    page.get_by_label("Unità").select_option("€/GJ")
    page.get_by_label("Fonte").fill("Valore di prova")
    save(page)

    log_in(page, clerk.email)
    page.goto(link("year", VAT, 2026))
    summary = compute_year(Position.at(VAT), 2026).summary
    assert summary.totals.priced
    assert summary.totals.cap_eur > 40_000
    expect(page.locator("#cap strong")).to_have_text(euro(summary.totals.cap_eur))


def test_the_grid_guards_pasted_blocks_unsaved_work_an_expired_login_and_a_colleagues_edit(page):
    small_operator()
    log_in(page, make_user("clerk").email)
    page.goto(link("volume_grid", VAT, 2026, network="R1"))
    paste(box(page, "TER", "dicembre"), "1\t120\n2\t240\n")
    expect(page.get_by_text("Il blocco non entra")).to_be_visible()
    expect(box(page, "TER", "dicembre")).to_have_value("")

    paste(box(page, "DOM", "settembre"), "1,200\t144,000.50\n1,500\t180,000\n3\t9,000,000\n")
    expect(box(page, "DOM", "ottobre")).to_have_value("1500")
    box(page, "TER", "gennaio").press("7")
    page.keyboard.press("Escape")
    expect(page.get_by_text("Modifiche da registrare: 3")).to_be_visible()
    assert page.evaluate("!window.dispatchEvent(new Event('beforeunload', { cancelable: true }))")

    page.context.clear_cookies(name="sessionid")
    save(page)
    log_in(page, "clerk@example.org")
    page.goto(link("volume_grid", VAT, 2026, network="R1"))
    expect(box(page, "DOM", "ottobre")).to_have_value("1500")

    put(volume("1400", "170000"), author="collega@example.org")
    save(page)
    expect(page.locator(".grid-conflict")).to_contain_text("collega@example.org ha registrato Calore (MWh) 1.400,000")
    page.get_by_role("button", name="Tieni il dato del collega").click()
    page.get_by_role("checkbox", name="Ho controllato").check()
    save(page)
    found = Volume.objects.current(VAT).order_by("month").values_list("heat_mwh", "revenue_eur")
    assert list(found) == [(1200, Decimal("144000.50")), (1400, 170000), (3, 9000000)]
    assert page.evaluate("window.dispatchEvent(new Event('beforeunload', { cancelable: true }))")
