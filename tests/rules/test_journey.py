"""An oil formula of another shape than ours, from the editor to a seal, in Chromium."""

from datetime import date
from decimal import Decimal

from django.urls import reverse
from playwright.sync_api import expect

from registers.ledger.position import Position
from registers.masterdata.models import OperatorProfile
from reporting.exports.register.as_workbook import register_workbook
from reporting.seals.models import Submission
from tariffs.results.years import compute_year
from tests.support.browser import follow, log_in
from tests.support.register import VAT, category, make_user, network, production, put, volume
from tests.support.submissions import sealed_json
from tests.support.verifying import bundle_of, verify
from tests.support.workbooks import captioned_rows, read_workbook, recalculated

NOVEMBER, DECEMBER = date(2025, 11, 1), date(2025, 12, 1)
# Invented: a floor under the price, VAT on maintenance too, and a bonus in steps outside cpm.
TYPED = {
    "litri": "1000 / (9,9 * 85%)",
    "spesa": "max(GASOLIO; 1140) / 1000 * litri + 14",
    "premio": "se(e_TLR < 100; 6; se(gamma <= 50%; 3; 0))",
    "CE": "=spesa * (100 + IVA_GASOLIO) / (100 + IVA_CALORE) * cpm + premio",
}


def by_hand(oil):
    cost = (max(oil, Decimal(1140)) / (Decimal("9.9") * Decimal("0.85")) + 14) * 122 / 110 * Decimal("0.97") + 6
    return round(round(cost, 6) * 100, 2)


def test_an_oil_formula_of_another_shape_is_typed_sealed_and_worked_out_again(page, tmp_path):
    put(
        OperatorProfile(operator_id=VAT, name="Calore di Prova S.r.l.", power_mw=Decimal(80)),
        network(area="non metanizzata", valid_from=NOVEMBER),
        category(),
        production(year=2024),
        *(volume(month=month) for month in (NOVEMBER, DECEMBER)),
    )
    market = compute_year(Position.at(VAT), 2025).inputs.market
    cap = sum(by_hand(market.get("GASOLIO", month).brackets[0].value) for month in (NOVEMBER, DECEMBER))

    log_in(page, make_user("administrator").email)
    page.goto(reverse("rule_set", args=[2025]))
    follow(page, "link", "Inserisci le costanti del gasolio")
    follow(page, "link", "Scrivi quella della deliberazione")
    for row, (name, formula) in enumerate(TYPED.items()):
        page.fill(f"[name=form-{row}-name]", name)
        page.fill(f"[name=form-{row}-formula]", formula)
    page.fill("[name=form-2-formula]", "se(e_tlr < 100; 6; 0)")
    expect(page.locator("#form-2-remarks")).to_contain_text("Intendevi «e_TLR»?")
    page.fill("[name=form-2-formula]", TYPED["premio"])
    expect(page.locator("#values")).to_contain_text("3 in ogni mese")
    follow(page, "button", "Registra", exact=True)
    expect(page.locator("main")).to_contain_text("formula propria")

    page.context.clear_cookies()
    log_in(page, make_user("manager").email)
    page.goto(reverse("closing", args=[VAT, 2025]))
    follow(page, "link", "Controlla e sigilla")
    page.get_by_label("Ho letto i punti").check()
    follow(page, "button", "Sigilla l’anno")
    assert sealed_json(Submission.objects.get())["VR"] == str(cap)

    verify()
    verify(bundle_of(tmp_path, 2025))
    book = read_workbook(register_workbook(compute_year(Position.at(VAT), 2025)), formulas=True)
    [worked_out] = recalculated([book], tmp_path)
    [row] = (row for row in captioned_rows(worked_out.worksheets[0]) if row["Simbolo"].value == "VR")
    assert f"{row['Valore'].value:.2f}" == str(cap)
