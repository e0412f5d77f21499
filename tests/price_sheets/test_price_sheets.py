"""Price sheets and the Art. 11.1 notice, from the register to the public."""

from datetime import date

import pytest
from django.test import Client

from registers.ledger.position import Position
from registers.pages.parameters import link
from registers.refusals import Refused
from reporting.demo.safeguard import YEARS, add_safeguard_operator
from reporting.price_sheets.content import Offer, sheet_content
from reporting.price_sheets.models import Publication
from reporting.safeguard.price_report import price_reports
from tariffs import shipped
from tariffs.contracts.operations import choose_safeguard
from tariffs.results.years import compute_year
from tests.support.contracts import charged, driver, from_template, index, shown, term
from tests.support.pdf import pdf_text
from tests.support.register import EXAMPLE, OCTOBER, OTHER_VAT, VAT, put, volume

SEPTEMBER, DECEMBER = date(2026, 9, 1), date(2026, 12, 1)
SHEET = f"/esercenti/{VAT}/2026/listini/listino/?network=R1&first=2026-10&last=2026-12"


@pytest.fixture
def manager(operator, login):
    put(
        term("P", "G / 1000 + 0,06", "€/kWh", frequency="trimestrale"),
        term("fissa", "120", "€/anno"),
        term("Sf", "0,0105"),
        term("riservata", "424242"),
        term("P", "515151", "€/kWh", "Altra"),
        index("G", 80, unit="€/MWh", raw_gas=True),
        driver("P", 737373),
        volume(heat="616161", revenue="828282"),
    )
    return login("manager")


def lines(offer, first=OCTOBER, last=DECEMBER):
    keys = ("charge", "first_month", "last_month", "price", "vat", "tax_credit", "final_price")
    prices = sheet_content(Position.at(VAT), "R1", first, last, [Offer(*offer)])["offers"][0]["prices"]
    return [" ".join(line[key] for key in keys) for line in prices]


def publish(client, url=SHEET):
    client.post(url, {"read": client.get(url).context["fingerprint"]})
    return Publication.objects.latest("id")


def test_a_sheet_has_the_contracts_price_uncapped_with_vat_and_the_credit_on_heat_alone(manager):
    assert lines(("DOM", "T")) == [
        "P 2026-10 2026-12 0.140000 0.014000 0.010500 0.143500",
        "fissa 2026-10 2026-12 120.0000 12.0000 0.0000 132.0000",
    ]
    assert lines(("TER", "T"))[0] == "P 2026-10 2026-12 0.140000 0.030800 0.010500 0.160300"


def test_a_charged_price_comes_before_the_formulas_and_is_marked(manager):
    put(charged("P", "0.13"))
    assert [line[:26] for line in lines(("DOM", "T"))[:2]] == [
        "P 2026-10 2026-10 0.130000",
        "P 2026-11 2026-12 0.140000",
    ]
    assert "Prezzo praticato, diverso da quello che dà la formula" in shown(manager.get(SHEET))


def test_the_credit_follows_the_charges_unit_or_its_own_term(operator):
    put(term("A", "100", "€/MWh"), term("B", "0,1", "€/kWh"), term("Sf", "0,02"), term("Sf_B", "0"))
    assert [line.split()[-2:] for line in lines(("DOM", "T"))] == [["20.0000", "90.0000"], ["0.000000", "0.110000"]]


def test_bea_2025_changes_every_month_with_the_avoided_cost(operator):
    from_template("bea-2025")
    found = lines(("DOM", "Costo evitato domestici"), SEPTEMBER, OCTOBER)
    assert len(found) == 2
    assert found[1] == "Tc 2026-10 2026-10 0.135484 0.013548 0.010500 0.138532"


def test_a_sheet_with_a_hole_or_a_wrong_period_is_not_published(manager):
    answer = manager.post(SHEET.replace("first=2026-10", "first=2026-09"), {"read": ""})
    assert "Inserisci l’indice G per luglio 2026" in shown(answer)
    with pytest.raises(Refused, match="non può venire dopo"):
        lines(("DOM", "T"), DECEMBER, OCTOBER)
    with pytest.raises(Refused, match="non è in servizio in gennaio 2025"):
        lines(("DOM", "T"), date(2025, 1, 1), date(2025, 2, 1))
    assert not Publication.objects.exists()


def test_nothing_is_public_until_a_manager_publishes_what_was_read(manager, login):
    read = manager.get(SHEET).context["fingerprint"]
    assert "0,1435" in pdf_text(manager.get(f"{SHEET}&format=pdf").getvalue())
    put(term("Sf", "0,02"), reason="Prova")
    assert "i dati sono cambiati" in manager.post(SHEET, {"read": read}).text
    assert login("clerk").post(SHEET, {"read": manager.get(SHEET).context["fingerprint"]}).status_code == 403
    assert Client().get(link("public_index", VAT)).status_code == 404


def test_the_public_sees_the_sheet_and_nothing_else_of_the_register(manager):
    sheet, visitor = publish(manager), Client()
    page, pdf = (visitor.get(link(route, VAT, sheet.pk)) for route in ("public_page", "public_pdf"))
    for text in (shown(page), pdf_text(pdf.getvalue())):
        assert "€/kWh 0,1400 0,0105 0,1435" in text
        assert "G / 1000 + 0,06" in text
    everything = (page.text + visitor.get(link("public_index", VAT)).text + str(sheet.content)).replace(".", "")
    for private in ("424242", "515151", "737373", "616161", "828282", "@example", "/esercenti/", "10097"):
        assert private not in everything
    assert not visitor.cookies
    assert visitor.get(link("public_page", OTHER_VAT, sheet.pk)).status_code == 404
    assert visitor.get(link("public_page", VAT, 10**30)).status_code == 404


def test_a_published_sheet_is_frozen_until_replaced_or_withdrawn(manager):
    first = publish(manager)
    assert publish(manager) == first
    urls = [link("public_page", VAT, first.pk), link("public_pdf", VAT, first.pk), link("public_index", VAT)]
    put(term("fissa", "150", "€/anno"), reason="Aumento")
    assert "132,00" in Client().get(urls[0]).text
    again = manager.get(link("price_sheets", VAT, 2026)).context["sheets"][0][2]
    assert "La versione pubblicata è diversa" in manager.get(again).text
    second = publish(manager, again)
    assert "165,00" in Client().get(urls[0]).text
    manager.post(link("withdraw_publication", VAT, second.pk))
    assert [Client().get(url).status_code for url in urls] == [404] * 3


def test_users_text_stays_text(operator, login):
    name = '<b>#"x"/$y$'
    put(term("P", "1", "€/kWh", name), driver("P", 1, contract_type=name))
    sheet = publish(login("manager"))
    assert "<b>" not in Client().get(link("public_page", VAT, sheet.pk)).text
    assert name in pdf_text(Client().get(link("public_pdf", VAT, sheet.pk)).getvalue())


def test_the_notice_stands_only_while_the_safeguard_is_chosen(manager):
    url = link("safeguard_notice", VAT, 2026)
    assert manager.get(url).status_code == 400
    choose_safeguard(VAT, 2026, True, author="prova@example.org")
    public = link("public_page", VAT, publish(manager, url).pk)
    assert "Per l’anno 2026 Calore di Prova S.r.l. applica la clausola di salvaguardia" in Client().get(public).text
    choose_safeguard(VAT, 2026, False, author="prova@example.org", reason="Conviene VR")
    assert Client().get(public).status_code == 404


def test_the_demos_second_operator_is_within_the_safeguard_and_over_the_avoided_cost(db):
    put(*shipped.market_values(EXAMPLE / "valori_illustrativi.csv", second_hand=False))
    vat = add_safeguard_operator(clerk="addetto@example.org", manager="responsabile@example.org")
    for year in YEARS:
        summary = compute_year(Position.at(vat), year).summary
        assert (summary.safeguard_chosen, summary.complete, summary.cap_gaps) == (True, True, [])
        assert summary.totals.cap_eur < summary.totals.revenue_eur < summary.safeguard_cap_eur
    reports = price_reports(Position.at(vat), YEARS[-1])
    assert {name: len(report.flagged) for name, report in reports.items()} == {
        "A scaglioni": 48,
        "Binomia": 24,
        "Concatenata": 0,
    }
    assert len(Client().get(link("public_index", vat)).context["listed"]) == 4
