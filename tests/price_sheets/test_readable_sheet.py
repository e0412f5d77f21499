"""A sheet as a customer reads it."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.test import Client

from registers.ledger.position import Position
from registers.pages.parameters import link
from reporting.price_sheets.content import Offer, sheet_content
from reporting.price_sheets.example import Customer, quantities
from reporting.price_sheets.layout import lay_out
from reporting.price_sheets.publishing import publish
from tariffs.method.inputs import Term
from tariffs.results.years import NoRules
from tests.support.api import OWN, done, program
from tests.support.contracts import index, term
from tests.support.pages import said, submit
from tests.support.register import OCTOBER, VAT, market_value, put

DECEMBER = date(2026, 12, 1)
SHEET = f"/esercenti/{VAT}/2026/listini/listino/?network=R1&first=2026-10&last=2026-12&offer=DOM%09T"


def content(first=OCTOBER, last=DECEMBER, **customer):
    offers = [Offer("DOM", "T"), Offer("TER", "T")]
    return sheet_content(Position.at(VAT), "R1", first, last, offers, Customer(**customer))


def printed(table):
    return [" | ".join(row) for row in ([column.label for column in table.columns], *table.rows, table.total) if row]


@pytest.fixture
def indexed(operator):
    put(
        term("Tc", "arrotonda((GAS + ALTRO_GAS) * 0,1; 5)", "€/kWh", frequency="trimestrale"),
        term("Sf", "0,01"),
        index("GAS", "0.9", unit="€/Smc", raw_gas=True),
        index("ALTRO_GAS", "0.5", unit="€/Smc"),
    )


def test_tiers_are_a_table_for_all_categories_and_the_bill_crosses_them(operator):
    put(
        term("s2", "10", "c€/kWh", quantity="scaglione(8000; 999999999)", year_start=10),
        term("s1", "0,12", "€/kWh", quantity="scaglione(0; 8000)", year_start=10),
        term("pot", "30", "€/kW/anno", quantity="max(potenza; 15)"),
        term("Sf", "0,01"),
    )
    prices, bill, annex = lay_out(content()).sections
    finals = "Prezzo finale: Domestici (IVA\u00a010%) | Prezzo finale: Terziario (IVA\u00a022%)"
    assert list(map(printed, prices.tables)) == [
        [
            f"Corrispettivo | Unità | Prezzo senza IVA | {finals}",
            "Quota sulla potenza impegnata | €/kW/anno | 30,00 | 33,00 | 36,60",
        ],
        [
            f"Consumo dell’anno | Unità | Prezzo senza IVA | Credito d’imposta | {finals}",
            "fino a 8.000 kWh | €/kWh | 0,1200 | 0,0100 | 0,1220 | 0,1364",
            "oltre 8.000 kWh | c€/kWh | 10,00 | 1,00 | 10,00 | 11,20",
        ],
    ]
    assert "riparte ogni anno a ottobre" in prices.tables[1].caption
    assert [row.split(" | ", 1)[1] for row in printed(bill.tables[0])[1:]] == [
        "15 kW × 30,00 €/kW/anno | 450,00 | 450,00",
        "8.000 kWh × 0,12 €/kWh | 960,00 | 960,00",
        "2.000 kWh × 10,00 c€/kWh | 200,00 | 200,00",
        " | 1.610,00 | 1.610,00",
        "10% / 22% | 161,00 | 354,20",
        " | −100,00 | −100,00",
        " | 1.671,00 | 1.864,20",
    ]
    assert "max(potenza; 15)" in printed(annex.tables[0])[1]


def test_a_discount_above_a_threshold_is_no_table_of_tiers(operator):
    put(
        term("calore", "0,1", "€/kWh", quantity="calore"),
        term("sconto", "-0,01", "€/kWh", quantity="scaglione(8000; 999999999)"),
    )
    prices, bill, annex = lay_out(content()).sections
    assert [row[0] for table in prices.tables for row in table.rows] == ["Calore", "Sconto"]
    assert bill.tables[0].total[2] == "1.078,00"
    assert "oltre 8.000 kWh" in annex.tables[0].rows[-1][1]


@pytest.mark.parametrize(
    ("unit", "more", "expected"),
    [
        ("€/MWh", {}, (10, 1)),
        ("€/mese", {}, (1, 12)),
        ("€/kW/giorno", {}, (10, 365)),
        ("€/kW/giorno", {"quantity": "potenza * giorni"}, (10, 365)),
        ("€/giorno", {"quantity": "1", "days": "multiply"}, (1, 365)),
        ("€/kWh", {"quantity": "se(mese = 9; max(12000 - calore_prima - calore; 0); 0)", "year_start": 10}, (2000, 1)),
        ("€/m3", {"quantity": "volume"}, (None, 1)),
        ("€/kW", {}, (None, 1)),
    ],
)
def test_the_example_customers_quantity_of_each_shape(unit, more, expected):
    assert quantities([Term("T", "x", "1", unit, **more)], Customer(), 2026)["x"][:2] == expected


def test_two_charges_on_heat_are_asked_about_rather_than_both_billed_in_full(operator, login):
    put(term("P_cog", "0,1", "€/kWh"), term("P_bio", "0,2", "€/kWh"))
    manager = login("manager")
    page = said(manager.get(SHEET))
    assert "L’esempio non compare per: T" in page
    assert "Spesa dell’anno" not in page
    url = f"{SHEET}&q-P_cog-T=7500&q-P_bio-T=2500"
    assert "Spesa dell’anno 1.375,00" in said(manager.get(url))
    assert "non è un numero" in said(manager.get(f"{url}&kwh=tanto"))
    manager.post(url, {"read": manager.get(url).context["fingerprint"]})
    again = manager.get(link("price_sheets", VAT, 2026)).context["sheets"][0][2]
    assert manager.get(again).context["unchanged"]


def test_symbols_and_formulas_stay_in_the_annex_and_the_operator_names_them(indexed, login):
    clerk = login("clerk")
    page = clerk.get(SHEET)
    sheet, annex = said(page).split("I prezzi Il prezzo")[1].split("Allegato")
    assert not any(symbol in sheet for symbol in ("Tc", "ALTRO_GAS"))
    assert "Tc = (GAS + ALTRO_GAS) × 0,1, arrotondato a 5 decimali" in annex
    [(_type, symbols, url)] = page.context["unnamed"]
    assert symbols == ["GAS", "ALTRO_GAS", "Tc"]
    names = {"name-Tc": "prezzo del calore", "name-GAS": "Gas all’ingrosso", "name-ALTRO_GAS": "Reti e imposte"}
    page = clerk.get(submit(clerk, url, **names).url)
    assert not page.context["unnamed"]
    assert "Prezzo del calore €/kWh 0,140" in said(page)
    assert "ogni trimestre, secondo questi valori: Reti e imposte; Gas all’ingrosso." in said(page)


def test_a_price_that_differs_by_category_has_a_row_for_each(operator):
    put(term("Tc", "CE / 1000", "€/kWh"))
    [table] = lay_out(content(OCTOBER, OCTOBER)).sections[0].tables
    assert [row[2:] for row in table.rows] == [["0,135484", "0,149032", "–"], ["0,123902", "–", "0,151160"]]


def test_a_provisional_year_has_a_sheet_only_if_no_price_rests_on_its_rules(operator):
    january = date(2027, 1, 1)
    put(*(market_value("IVA_CALORE", "10", "%", january, user_class=name) for name in ("agevolata", "ordinaria")))
    put(term("Tc", "0,1", "€/kWh"))
    assert content(january, january)["offers"][0]["bill"]["total"] == "1100.00"
    put(term("Tc", "CE / 1000", "€/kWh"), reason="prova")
    with pytest.raises(NoRules):
        content(january, january)


def test_a_sheet_published_in_the_first_format_is_drawn_as_it_was(indexed):
    new = content(heat_kwh=Decimal(1))
    offers = [{key: own[key] for key in own.keys() - {"charges", "indices", "bill"}} for own in new["offers"]]
    old = {key: new[key] for key in new.keys() - {"example"}} | {"format": 1, "offers": offers}
    sheet = publish(old, author="prova@example.org", at=datetime(2026, 10, 1, tzinfo=UTC))
    page = said(Client().get(link("public_page", VAT, sheet.pk)))
    assert "Domestici · T" in page
    assert "Tc ott–dic €/kWh 0,140000 10% 0,014000 0,010000 0,144000" in page
    assert "Spesa" not in page


def test_the_api_takes_the_example_customer(operator):
    put(term("A", "0,1", "€/kWh"), term("B", "0,2", "€/kWh"))
    given = [{"contract_type": "T", "charge": name, "quantity": "1000"} for name in "AB"]
    sheet = {"network": "R1", "first_month": "2026-10", "last_month": "2026-10", "dry_run": True}
    sheet |= {
        "offers": [{"category": "DOM", "contract_type": "T"}],
        "example": {"heat_kwh": "2000", "quantities": given},
    }
    published = done(program("manager").post(f"{OWN}/price-sheets", sheet))["content"]
    assert (published["example"]["heat_kwh"], published["offers"][0]["bill"]["total"]) == ("2000", "330.00")


def test_the_annex_says_which_values_were_derived_rather_than_published(operator):
    put(term("Tc", "(CMEM + CCR) / 100", "€/kWh"))
    sheet = content(date(2026, 2, 1), date(2026, 4, 1))
    said_of_ccr = "CCR, febbraio–marzo 2026: valore non ufficiale, dedotto da altri valori pubblicati (± 0,0001 €/Smc)."
    assert lay_out(sheet).sections[-1].tables[-1].caption == said_of_ccr
    assert not lay_out(content(OCTOBER, OCTOBER)).sections[-1].tables[-1].caption
