"""Next year's prices, and the files of a plan and of a forecast."""

import csv
from datetime import date
from decimal import Decimal

import pytest

from registers.months import months_of
from registers.pages.parameters import link
from reporting.excess.models import Deduction
from reporting.excess.verdicts import verdict_of
from reporting.planning import wording
from reporting.planning.plan import Choices
from reporting.planning.queries import plan_of
from reporting.planning.shares import Group
from tariffs.contracts.models import Driver, SafeguardChoice, Term
from tariffs.results.years import stored_year
from tests.support.api import program
from tests.support.pages import said
from tests.support.pdf import pdf_text
from tests.support.register import VAT, market_value, production, put, volume
from tests.support.workbooks import read_workbook

OWN = {"operator_id": VAT}


@pytest.fixture
def year_2026(operator):
    """Households take 100 MWh a month at 120 €/MWh: 60 under a contract at 100 €/MWh and 40 under one at 150."""
    terms = {"Base": ("100", 60), "Plus": ("150", 40)}
    put(
        production(year=2026),
        *(volume(month=month) for month in months_of(2026)),
        *(volume("50", "7000", month, category="TER") for month in months_of(2026)),
        *(Term(**OWN, contract_type=name, name="p", formula=price, unit="€/MWh") for name, (price, _) in terms.items()),
        *(driver(month, name, mwh) for month in months_of(2026) for name, (_, mwh) in terms.items()),
    )


def driver(month, contract_type, mwh, category="DOM"):
    cell = {"network": "R1", "category": category, "month": month}
    return Driver(**OWN, **cell, contract_type=contract_type, charge="p", quantity=Decimal(mwh))


def planned(**choices):
    return plan_of(stored_year(VAT, 2027), Choices(**choices))


def test_each_contract_type_gets_the_change_that_brings_it_to_its_share_of_the_cap(year_2026):
    low, middle, high = planned(margin_percent=Decimal(5), gas={"middle": Decimal("0.945436")}).cases
    assert low.gas < middle.gas < high.gas
    assert low.changes[-1].percent < middle.changes[-1].percent < high.changes[-1].percent
    base, plus, offices, overall = middle.changes
    assert [change.group for change in middle.changes] == [Group("Base"), Group("Plus"), Group("", "TER"), None]
    # October 2026 goes on: CE is 135.484234 €/MWh for households and 123.902475 for offices.
    assert [change.percent for change in (base, plus, offices)] == [Decimal(p) for p in ("28.70", "-14.20", "-15.93")]
    assert (base.bill_eur, base.new_bill_eur, plus.bill_change_eur) == (1000, 1287, -213)
    cap = middle.verdict.net_cap.middle
    for changes in ([base, plus, offices], [overall]):
        revenue = sum(change.revenue_eur * (1 + change.percent / 100) for change in changes)
        assert cap * Decimal("0.9498") < revenue <= cap * Decimal("0.95")


def test_the_planned_prices_once_entered_end_the_year_at_the_margin(year_2026):
    january = date(2027, 1, 1)
    put(volume(revenue="20000", month=january), volume("50", "7000", january, category="TER"))
    put(volume(revenue="900000", month=date(2026, 10, 1)), reason="prova")
    put(market_value("CMEM", "0.5", "€/Smc", date(2026, 11, 1), date(2027, 1, 1)))
    put(Deduction(**OWN, excess_year=2026, year=2027, amount_eur=Decimal(9000), basis="Prova"))
    case = planned(gas={"middle": Decimal("0.6")}).cases[1]
    factor = 1 + case.changes[-1].percent / 100
    put(market_value("CMEM", "0.6", "€/Smc", date(2027, 2, 1), date(2027, 12, 1)))
    for month in months_of(2027)[1:]:
        put(volume(revenue=20000 * factor, month=month), volume("50", 7000 * factor, month, category="TER"))
    verdict = verdict_of(stored_year(VAT, 2027))
    assert (verdict.deductions_eur, round(verdict.used_percent, 1)) == (9000, 98)
    assert "non restano prezzi" in wording.lacking(planned())[0]


def test_last_year_s_safeguard_goes_on_and_each_type_keeps_nine_tenths_of_its_old_price(year_2026):
    offices = (driver(month, "Plus", 50, "TER") for month in months_of(2026))
    put(*offices, SafeguardChoice(**OWN, year=2026, chosen=True))
    base, plus, _overall = planned(margin_percent=Decimal(0)).cases[0].changes
    assert (base.percent, plus.target_eur) == (-10, 12 * 90 * 135)
    assert not planned(safeguard=False).summary.safeguard_chosen


def test_the_api_gives_the_plan_and_refuses_gas_prices_out_of_order(year_2026):
    auditor, address = program("auditor"), f"operators/{VAT}/years/2027/price-plan"
    found = auditor.get(address, margin="5", gas_middle="0.945436").json()
    assert (found["provisional"], found["cases"][1]["groups"][1]["change_percent"]) == (True, "-14.20")
    assert auditor.get(address, gas_low="2", gas_high="1").status_code == 400
    assert b"Plus,Gas medio" in auditor.get(f"{address}/file", format="csv").getvalue()


def test_the_page_asks_for_what_it_lacks_and_then_exports_what_it_shows(operator, login):
    put(*(volume(month=month) for month in months_of(2026)[:10]))
    client, page = login("auditor"), link("price_plan", VAT, 2027)
    assert page in client.get(link("forecast", VAT, 2026)).text
    text = said(client.get(page))
    assert "indica il calore previsto per novembre–dicembre 2027" in text
    query = {"heat_11": "100", "heat_12": "100", "gas_middle": "0,945436", "margin": "0"}
    text = said(client.get(page, query))
    assert ("+12,90% 135,48 €/MWh 1.354,80 € +154,80 €" in text, "Manca la produzione 2026" in text) == (True, True)

    def file(route, year, format):
        return client.get(link(route, VAT, year, format), query).getvalue()

    rows = list(csv.DictReader(file("price_plan_file", 2027, "csv").decode().splitlines()))
    assert (rows[1]["tipologia"], rows[1]["variazione_percento"]) == ("Categoria DOM", "12.90")
    assert "Provvisorio" in read_workbook(file("price_plan_file", 2027, "xlsx")).worksheets[0]["A2"].value
    assert "1.354,80" in pdf_text(file("price_plan_file", 2027, "pdf"))
    *_months, december = csv.DictReader(file("forecast_file", 2026, "csv").decode().splitlines())
    verdict = client.get(link("forecast", VAT, 2026), query).context["verdict"]
    assert (december["previsto"], december["margine_eur"]) == ("sì", str(verdict.headroom_eur))
    assert read_workbook(file("forecast_file", 2026, "xlsx")).worksheets[0]["B4"].value == 144000
    assert "Prezzo medio massimo" in pdf_text(file("forecast_file", 2026, "pdf"))
    assert "più basso al più alto" in said(client.get(page, {"gas_low": "0,9", "gas_high": "0,5"}))
    assert client.get(link("price_plan_file", VAT, 2027, "csv"), {"margin": "x"}).status_code == 400
