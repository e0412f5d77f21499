"""The grid keeps Excel's habits."""

from playwright.sync_api import expect

from registers.pages.parameters import link
from registers.volumes.models import Volume
from tests.support.browser import log_in
from tests.support.register import VAT, make_user, small_operator

expect.set_options(timeout=20_000)


def test_undo_redo_ranges_fill_down_and_the_only_plausible_reading(page):
    small_operator()
    log_in(page, make_user("clerk").email)
    page.goto(link("volume_grid", VAT, 2026, network="R1"))
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])

    def box(month, figure="Calore", category="DOM"):
        return page.get_by_label(f"R1 · {category} · {month} 2026, {figure}")

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    def paste(text):
        page.evaluate("text => navigator.clipboard.writeText(text)", text)
        press("Control+v")

    def shown(category="DOM"):
        months = ("gennaio", "febbraio", "marzo")
        return [box(month, figure, category).input_value() for month in months for figure in ("Calore", "Ricavi")]

    box("gennaio").click()
    press(*"100", "Tab", *"12000", "ArrowDown", "ArrowLeft")
    paste("200\t24000\r\n300\t36000\r\n")
    press("Control+z")
    assert shown() == ["100", "12000", "", "", "", ""]
    press("Control+z")
    assert shown() == ["100", "", "", "", "", ""]
    press("Control+y", "Control+Shift+Z")
    assert shown() == ["100", "12000", "200", "24000", "300", "36000"]

    box("gennaio").click()
    press("Shift+ArrowDown", "Shift+ArrowRight", "Control+c")
    expect(page.locator(".grid-box.selected")).to_have_count(4)
    assert page.evaluate("navigator.clipboard.readText()").splitlines() == ["100\t12000", "200\t24000"]
    box("gennaio", category="TER").click()
    press("Control+v")
    box("marzo", "Ricavi", "TER").click(modifiers=["Shift"])
    press("Control+d")
    assert shown("TER") == ["100", "12000"] * 3
    press("Control+z")
    assert shown("TER") == ["100", "12000", "200", "24000", "", ""]

    box("gennaio", category="TER").hover()
    page.mouse.down()
    box("febbraio", "Ricavi", "TER").hover()
    page.mouse.up()
    press("Delete")
    assert shown("TER") == [""] * 6

    box("gennaio", category="TER").click()
    paste("1.234\t150000\r\n")
    expect(page.locator(".grid-reading")).to_contain_text("una sola lettura è plausibile: «1.234» = 1234")
    press("Control+z")
    assert shown("TER") == [""] * 6
    press("Control+y")
    with page.expect_navigation():
        press("Control+Enter")
    assert sorted(Volume.objects.values_list("heat_mwh", flat=True)) == [100, 200, 300, 1234]
