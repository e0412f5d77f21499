"""The estimate and the verdict, from the register to every page and file."""

import io
import json
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from registers.ledger.position import Position
from registers.masterdata.models import OperatorProfile
from registers.months import months_of
from registers.pages.parameters import link
from reporting.excess.balance import year_balances
from reporting.excess.verdicts import verdict_of
from reporting.exports.json_report import year_json
from tariffs.contracts.models import Driver, SafeguardChoice, Term
from tariffs.estimate import wording
from tariffs.estimate.backtest import width_percent
from tariffs.estimate.verdict import Range, Verdict
from tariffs.market.models import MarketValue
from tariffs.results.years import compute_year, stored_year
from tests.support.pages import said
from tests.support.register import VAT, example_facts, market_value, network, production, put, volume
from tests.support.workbooks import read_workbook

NOVEMBER = date(2026, 11, 1)
PAGES = ("home", "year", "closing", "excess")


def verdict(year=2026):
    return verdict_of(stored_year(VAT, year))


def report(year=2026):
    return year_json(compute_year(Position.at(VAT), year))


def pages(client, year=2026):
    return [said(client.get(link(route, VAT, year))) for route in PAGES] + [said(client.get(link("audit", VAT)))]


@pytest.mark.parametrize(
    ("revenue", "deductions", "unpriced", "code"),
    [
        ("90", 0, None, "within"),
        ("90.01", 0, None, "undecided"),
        ("110", 0, None, "undecided"),
        ("110.01", 0, None, "over"),
        ("90", 1, None, "undecided"),
        ("90", 21, None, "over"),
        ("90", 0, 5, "within"),
        ("90", 0, -5, "undecided"),
        ("500", 0, 0, "undecided"),
    ],
)
def test_the_rule(revenue, deductions, unpriced, code):
    cap, lacking = Range(*map(Decimal, (90, 100, 110))), {"unpriced": unpriced is not None}
    found = Verdict(Decimal(revenue), cap, Decimal(deductions), **lacking, unpriced_eur=Decimal(unpriced or 0))
    assert found.code == code


def test_the_example_on_the_shipped_values_alone(db, login):
    put(*(fact for fact in example_facts() if not isinstance(fact, MarketValue)))
    for exact in map(report, (2025, 2026)):
        assert (exact["estimate"], exact["verdict"]) == (None, "over" if Decimal(exact["excess"]) else "within")
    found, estimate = verdict(2024), report(2024)["estimate"]
    assert round(width_percent(found.cap), 1) == Decimal("9.5")  # docs/reference/estimate.md
    assert [Decimal(estimate[key]) for key in ("VR_low", "VR", "VR_high")] == list(found.cap)
    assert (estimate["unpriced_R"], report(2024)["verdict"], report(2024)["complete"]) == ("0.00", "undecided", False)
    assert any("Pellet" in text and "troppo poca storia" in text and "+30%" in text for text in estimate["assumed"])
    assert Decimal(report(2024)["VR"]) < found.cap.low / 5
    assert year_balances(VAT)[0].excess_eur is None

    client = login("auditor")
    for text in pages(client, 2024):
        assert ("esito da decidere" in text, wording.about(found.cap.middle).replace("\xa0", " ") in text) == (
            True,
            True,
        )
    home = client.get(link("home", VAT, 2024))
    assert home.context["progress"][-1].revenue_eur == found.revenue_eur == Decimal(report(2024)["R"])
    assert "decidono i valori di mercato di gennaio–dicembre 2024" in said(home)
    assert client.get(link("forecast", VAT, 2024)).context["verdict"].cap == found.cap
    assert "di gennaio–dicembre 2024 è stimato" in said(client.get(link("avoided_cost", VAT, 2024)))


def test_the_home_page_says_when_a_year_within_its_cap_is_heading_over_it(operator, login):
    earlier = [volume(month=date(2025, month, 1)) for month in (11, 12)]
    put(network(valid_from=date(2025, 11, 1)), *earlier, *(volume(revenue="0", month=m) for m in months_of(2026)[:9]))
    put(volume())
    client = login("clerk")
    assert "La previsione di fine" not in said(client.get(link("home", VAT, 2026)))
    put(volume(revenue="90000"), reason="prova")
    text = said(client.get(link("home", VAT, 2026)))
    assert (verdict().code, "La previsione di fine 2026 supera il vincolo di circa" in text) == ("within", True)


def test_the_estimate_gives_way_to_the_value_and_stays_out_of_the_bundle(operator, login):
    put(volume(revenue="13600", month=NOVEMBER))
    client, estimated = login("auditor"), verdict()
    assert (estimated.code, estimated.cap.middle) == ("undecided", Decimal("13548.42"))  # as October
    assert (report()["cells"][0]["cap"], report()["complete"]) == (None, False)

    def summary(content):
        return {row[1]: row[2:] for row in read_workbook(content).worksheets[0].iter_rows(values_only=True)}

    rows = summary(client.get(link("export", VAT, 2026, "xlsx")).getvalue())
    assert (rows["Stima del vincolo"][0], rows["Margine: vincolo meno ricavi"][2]) == (13548.42, "Esito da decidere.")
    bundle = zipfile.ZipFile(io.BytesIO(client.get(link("export", VAT, 2026, "bundle")).getvalue()))
    assert "estimate" not in json.loads(bundle.read("report.json"))
    assert "Stima del vincolo" not in summary(bundle.read("register.xlsx"))

    put(market_value("CMEM", "0.8", "€/Smc", NOVEMBER))
    assert (verdict().code, verdict().estimated, report()["estimate"]) == ("over", False, None)
    assert estimated.cap.low < verdict().cap.middle < estimated.cap.high


@pytest.mark.parametrize(
    ("lacking", "remedy"), [({}, "produzione 2025"), ({"area": "non metanizzata"}, "regole del 2026")]
)
def test_what_cannot_be_estimated_is_said_and_is_neither_zero_nor_green(operator, login, lacking, remedy):
    put(network("R2", **lacking), volume(network="R2"), *([production("R2")] if lacking else []))
    assert (report()["estimate"]["VR"], report()["estimate"]["unpriced_R"]) == (None, "12000.00")
    assert remedy in " ".join(report()["decided_by"])
    for text in pages(client := login("auditor")):
        assert "esito da decidere" in text
        assert not any(wrong in text for wrong in ("entro il vincolo", "Margine 0", "VR 0,00"))
    book = read_workbook(client.get(link("export", VAT, 2026, "xlsx")).getvalue())
    assert book.worksheets[0]["C5"].value == "mancante"
    put(volume(revenue="90000"))
    assert (verdict().code, verdict().headroom) == ("undecided", None)


def test_an_operator_out_of_scope_is_shown_no_excess(operator, login):
    small = OperatorProfile.objects.get().revised(power_mw=Decimal(30))
    put(small, *(volume(revenue="90000", month=month) for month in months_of(2026)[:10]), reason="prova")
    client = login("auditor")
    for text in [*pages(client), said(client.get(link("forecast", VAT, 2026), {"heat_11": 1, "heat_12": 1}))]:
        assert "non soggetto al vincolo" in text
        assert not any(wrong in text for wrong in ("Eccedenza finora", "Eccedenza prevista", "-7"))
    assert year_balances(VAT)[0].excess_eur is None


def test_the_safeguard_is_estimated_through_its_contracts(operator):
    own, line = {"operator_id": VAT}, {"contract_type": "T", "charge": "p", "quantity": Decimal(100)}
    put(
        volume(revenue="9000", month=NOVEMBER),
        Term(**own, contract_type="T", name="p", formula="200 - CMEM", unit="€/MWh"),
        Driver(**own, network="R1", category="DOM", month=NOVEMBER, **line),
        SafeguardChoice(**own, year=2026, chosen=True),
    )
    found, estimate = verdict(), report()["estimate"]
    assert (found.code, report()["VS"], Decimal(estimate["VS"])) == ("within", None, found.cap.middle)
    assert found.cap.low < found.cap.middle < found.cap.high < 90 * 200
    put(volume(revenue="90000"))  # with no quantities
    assert (verdict().code, verdict().unpriced_eur) == ("undecided", 90000)


def test_a_zone_that_never_had_a_value_takes_the_range_of_the_others(operator):
    put(network("R2", territory="Sardegna"), production("R2"), volume(network="R2"))
    found = verdict()
    assert (found.estimated, found.unpriced, found.cap.low < found.cap.high) == (True, False, True)
    assert "delle altre zone: Addizionale regionale" in wording.assumptions(found.assumed)[0]
