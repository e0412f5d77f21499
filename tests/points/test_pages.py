"""Consumption in the pages, the closing checklist and the API."""

import json
from datetime import date
from decimal import Decimal as D

import pytest

from registers.doubts.checks import open_doubts
from registers.invoices.mapping.models import LineRule
from registers.ledger.position import Position
from registers.pages.parameters import link
from registers.points.models import Consumption
from registers.points.queries import point_years
from registers.volumes.models import Volume
from reporting.forecast.estimates import Scenario
from reporting.forecast.queries import forecast_year
from reporting.safeguard.price_report import price_reports
from reporting.safeguard.report_pdf import report_json, report_pdf
from reporting.submissions.checklist import checklist
from tariffs.contracts.models import ContractProfile, Term
from tariffs.results.years import compute_year
from tests.support import invoices
from tests.support.api import OWN, done, program, refusal
from tests.support.contracts import driver, index, shown, term, typed_contract
from tests.support.points import consumption, point_rule
from tests.support.register import VAT, put, volume

JANUARY, FEBRUARY = date(2026, 1, 1), date(2026, 2, 1)
LINE = {"network": "R1", "category": "DOM", "month": FEBRUARY, "contract_type": "T", "charge": "primo"}


@pytest.fixture
def clerk(operator, login):
    put(
        term("primo", "0,10", "€/kWh", quantity="scaglione(0; 1000)"),
        term("secondo", "0,08", "€/kWh", quantity="scaglione(1000; 999999999)"),
        point_rule("U*"),
        consumption("UA", 700, 500, revenue_eur=60),
        consumption("UB", 200, 100, revenue_eur=20),
    )
    return login("clerk")


def check(code):
    return next(check for check in checklist(compute_year(Position.at(VAT), 2026)) if check.code == code)


def heat():
    return {point.code: [reading.heat_kwh for _, reading, _ in point.months()] for point in point_years(VAT, 2026)}


def test_the_derivation_opens_from_a_line_down_to_one_point(clerk):
    assert "2 utenze" in shown(clerk.get(link("safeguard_lines", VAT, 2026)))
    line = clerk.get(link("safeguard_line", VAT, 2026, **LINE))
    assert [(step.symbol, step.value) for step in line.context["ante_steps"][-3:]] == [
        ("n", 2),
        ("q", 400),
        ("R_ante", 40),
    ]
    points = clerk.get(link("consumption_points", VAT, 2026, **LINE))
    assert "UA 500 700 – – – 300 UB 100 200 – – – 100 Tutte le utenze della riga 600" in shown(points)
    address = link("consumption_point", VAT, Consumption.objects.get(code="UA").pk)
    assert address in points.text
    assert "R1 · DOM · T 500 60,00 700 300 200" in shown(clerk.get(address))


def test_heat_is_compared_listed_at_closing_and_taken(clerk):
    put(volume("1", "95", JANUARY))
    assert [item.text for item in check("consumption").items] == [
        "R1 · DOM, gennaio 2026: 0,900 MWh dai consumi, 1,000 MWh registrati.",
        "R1 · DOM, febbraio 2026: 0,600 MWh dai consumi, – MWh registrati.",
    ]
    page, take = clerk.get(link("consumption", VAT, 2026)), link("consumption_heat", VAT, 2026)
    assert "0,900 1,000 -0,100 diverso dai consumi" in shown(page)
    assert clerk.post(take, {"seen": page.context["seen"]}).status_code == 400
    assert clerk.post(take, {"seen": "altro", "reason": "Letture"}).status_code == 400
    clerk.post(take, {"seen": page.context["seen"], "reason": "Letture"})
    figures = Volume.objects.current(VAT).order_by("month").values_list("heat_mwh", "revenue_eur")
    assert list(figures) == [(D("0.9"), 95), (D("0.6"), 80)]
    assert check("consumption").state == "passed"


def test_waiting_points_are_named_in_the_page_alone_and_can_be_withdrawn(clerk):
    put(consumption("ROSSI", 50))
    assert "ROSSI" not in str(check("consumption"))
    waiting = link("consumption_points", VAT, 2026, show="waiting")
    assert waiting in clerk.get(link("safeguard", VAT, 2026)).text
    assert [row["point"].code for row in clerk.get(waiting).context["rows"]] == ["ROSSI"]
    clerk.post(link("consumption_heat", VAT, 2026))
    assert [row.month for row in Volume.objects.all()] == [FEBRUARY]
    clerk.post(link("consumption_withdrawal", VAT, 2026, show="waiting"), {"count": 1, "reason": "Codice errato"})
    assert list(heat()) == ["UA", "UB"]


def test_a_month_is_added_corrected_and_removed(clerk):
    clerk.post(link("consumption_month", VAT, 2026), {"code": "ua", "month": "03/2026", "heat_kwh": "-40"})
    row = Consumption.objects.current(VAT).get(code="UA")
    address, typed = link("consumption_month", VAT, 2026, row.pk, month=JANUARY), {"heat_kwh": "710", "seen": row.pk}
    assert "indica il motivo" in clerk.post(address, typed).text
    clerk.post(address, {**typed, "reason": "Rilettura"})
    assert heat()["UA"] == [710, 500, -40]
    assert "ha registrato un altro valore" in clerk.post(address, {**typed, "heat_kwh": "1", "reason": "x"}).text
    seen = Consumption.objects.current(VAT).get(code="UA").pk
    clerk.post(address, {**typed, "seen": seen, "reason": "Non attiva", "withdraw": ""})
    assert heat()["UA"] == [500, -40]


def test_consumption_is_taken_from_the_allocated_invoices(clerk):
    put(point_rule("TLR-*"), LineRule(operator_id=VAT, text="energia termica", kind="energy"))
    invoices.load(invoices.xml(invoices.charge("590.00", "5900", period=(JANUARY, date(2026, 2, 28)))))
    clerk.post(link("consumption_from_invoices", VAT, 2026))
    [taken] = (point for point in point_years(VAT, 2026) if point.code.startswith("TLR-"))
    assert [(reading.heat_kwh, reading.revenue_eur) for _, reading, _ in taken.months()] == [(3100, 310), (2800, 280)]


def test_the_grid_says_which_source_is_in_force(clerk):
    put(driver("primo", 7, JANUARY))
    grid = link("driver_grid", VAT, 2026)
    assert "non contano le quantità scritte qui per T / primo" in shown(clerk.get(grid))
    clerk.post(link("driver_source", VAT, 2026), {"network": "R1", "category": "DOM", "year": 2026, "source": "hand"})
    assert "Fonte in vigore: le quantità inserite a mano" in shown(clerk.get(grid))


def test_a_meter_reading_among_the_months_is_doubted(clerk):
    [question] = put(consumption("UC", 900, 184_300, 700)).questions()
    assert "L’utenza UC ha 184.300 kWh" in question.doubt.text
    assert question.doubt in open_doubts(VAT, 2026)


def test_the_price_report_describes_the_quantities(clerk):
    page = shown(clerk.get(link("price_report", VAT, 2026, contract_type="T")))
    assert "nel totale annuo dell’utenza, oltre 1.000 kWh" in page
    report = price_reports(Position.at(VAT), 2026)["T"]
    assert report_json(report)["quantities"][0] == {"name": "primo", "values": ["900", "400", *[None] * 10]}
    assert report_pdf(report).startswith(b"%PDF")


def test_the_forecast_continues_the_points_drivers(clerk):
    put(volume("0.9", "90", JANUARY), volume("0.6", "60", FEBRUARY))
    months = forecast_year(VAT, 2026, Scenario(heat_mwh={3: D("1.2")})).summary.by_month()
    assert [months[date(2026, number, 1)].conventional_eur for number in (2, 3)] == [56, 112]


def test_templates_combine_under_one_name(clerk):
    answers = {"contract_type": "T", "way": "flow", "price": "1,5"}
    address = link("contract_template", VAT, template="quota-giornaliera")
    assert clerk.post(address, answers).status_code == 302
    assert "ha già queste voci" in clerk.post(address, answers).text
    clerk.post(
        link("contract_template", VAT, template="monomia-binomia"),
        {"contract_type": "T", "unit": "€/kWh", "quota_fissa": "60"},
    )
    assert Term.objects.current(VAT).count() == 4
    assert list(ContractProfile.objects.current(VAT).get().meanings) == ["quota_fissa", "quota_giornaliera"]


def test_the_editor_asks_about_the_days_of_a_new_term_and_warns_of_a_stored_one(clerk):
    daily = {"name": "portata", "formula": "1,5", "unit": "€/(m3/h)/giorno"}
    new = link("contract", VAT)
    assert "scegli in «Giorni»" in clerk.post(new, typed_contract(daily, contract_type="G")).text
    assert clerk.post(new, typed_contract({**daily, "days": "multiply"}, contract_type="G")).status_code == 302
    put(term("portata", "1,5", daily["unit"], "Vecchia"), driver("portata", 100, JANUARY, "R1", "TER", "Vecchia"))
    [row] = clerk.get(link("contract", VAT, contract_type="Vecchia")).context["terms"]
    assert [remark.blocking for remark in row.remarks] == [False]
    assert "Vecchia / portata" in shown(clerk.get(link("safeguard", VAT, 2026)))


def test_the_editor_keeps_and_checks_a_quantity(clerk):
    row = {"name": "p", "formula": "90", "unit": "€/MWh", "quantity": "scaglione(0; 500)", "year_start": "10"}
    assert "dividi la quantità per 1000" in clerk.post(link("contract_preview", VAT), typed_contract(row)).text
    clerk.post(link("contract", VAT), typed_contract(row, contract_type="N"))
    [form] = clerk.get(link("contract", VAT, contract_type="N")).context["terms"]
    assert (form.cleaned_data["quantity"], form.cleaned_data["year_start"]) == ("scaglione(0; 500)", 10)


def test_a_ceiling_that_raises_a_chained_price_is_warned_of(clerk):
    # Gas falls from 80 to 40 €/MWh. Capped at 36 it barely moves, so the price does not fall with it.
    chained = term("p", "prec(p) + GAS - prec(GAS)", "€/MWh", "C", valid_from=FEBRUARY, initial_value=D(150))
    gas = [index("GAS", value, month, "€/MWh", True) for value, month in ((80, JANUARY), (40, FEBRUARY))]
    put(chained, *gas, driver("p", 10, FEBRUARY, "R1", "TER", "C"))
    for route, query in (("safeguard", {}), ("price_report", {"contract_type": "C"})):
        assert "il tetto al gas alza il prezzo" in shown(clerk.get(link(route, VAT, 2026, **query)))
    assert "alza il prezzo di p" in shown(clerk.get(link("contract", VAT, contract_type="C")))
    assert "alzato dal tetto" in shown(clerk.get(link("safeguard_lines", VAT, 2026)))


def test_the_api(clerk):
    caller, path = program("manager"), f"{OWN}/consumption"
    rows = [{"code": "UB", "month": "2026-03", "heat_kwh": "900"}, {"code": "X", "month": "2026-03", "heat_kwh": "1"}]
    assert done(caller.post(path, {"rows": rows}))["new"] == 2
    assert refusal(caller.post(path, {"rows": [{**rows[0], "heat_kwh": "1"}]})) == (
        400,
        [("rows[0]", "reason", "reason")],
    )
    assert [month["heat_kwh"] for month in caller.rows(path, code="UB", year=2026)[0]["months"]] == [
        "200",
        "100",
        "900",
    ]
    [point] = caller.rows(f"{OWN}/years/2026/consumption/points", month="2026-03", network="R1")
    assert [(own["charge"], own["quantity"]) for own in point["months"][0]["quantities"]] == [
        ("primo", "700"),
        ("secondo", "200"),
    ]
    assert [own["code"] for own in caller.rows(f"{OWN}/years/2026/consumption/points", show="waiting")] == ["X"]
    assert done(caller.post(f"{OWN}/years/2026/consumption/cells/adoption"))["new"] == 2
    assert [cell["differs"] for cell in caller.rows(f"{OWN}/years/2026/consumption/cells")] == [False, False, True]
    assert "UB" not in json.dumps(caller.rows(f"{OWN}/log"))
