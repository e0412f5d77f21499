import json
from datetime import date
from decimal import Decimal
from typing import get_args

from django.urls import resolve

from registers.formats import euro, number
from registers.masterdata.models import OperatorProfile, Production
from registers.pages.parameters import link
from reporting.excess.models import Deduction
from reporting.year.remedies import remedy_url
from tariffs.contracts.models import Driver, SafeguardChoice
from tariffs.method.trace import Gap, GapKind
from tariffs.rules.models import DeclaredPrice
from tests.support.pages import links, said, submit
from tests.support.programs import ROOT
from tests.support.register import OCTOBER, VAT, network, production, put, volume
from tests.support.submissions import complete_2024, sealed

CELL = {"network": "R1", "category": "DOM", "month": OCTOBER}


def amount(text):
    return euro(Decimal(text)).replace("\xa0", " ")


def test_the_example_year_shows_the_expected_figures_and_then_the_safeguard(example, login):
    expected = json.loads((ROOT / "tests/expected/2024.json").read_text("utf-8"))
    auditor = login("auditor")
    text = said(auditor.get(link("year", VAT, 2024)))
    assert f"Ricavi R {amount(expected['R'])} Vincolo ai ricavi VR {amount(expected['VR'])} anno completo" in text
    assert "(art. 2.3). R04 · Polo privato" in text
    cells = said(auditor.get(link("network_year", VAT, 2024, network="R03")))
    assert all(number(Decimal(cell["CE"]), 6) in cells for cell in expected["cells"] if cell["network"] == "R03")

    put(SafeguardChoice(operator_id=VAT, year=2024, chosen=True))
    answer = auditor.get(link("year", VAT, 2024))
    assert f"Vincolo di salvaguardia VS {amount(expected['VS'])}" in said(answer)
    later = auditor.get(link("year", VAT, 2024, as_of="2099-01-01"))
    assert link("safeguard", VAT, 2024, as_of="2099-01-01") in links(later)
    assert "Ricavi convenzionali" in said(auditor.get(link("network_year", VAT, 2024, month="2024-03")))
    excluded = auditor.get(link("cell", VAT, 2024, network="R04", category="DOM", month="2024-01"))
    assert "esclusa dalla regolazione" in said(excluded)

    put(Driver.objects.current(VAT).filter(month__year=2024)[0].withdrawal(), reason="prova")
    assert "Margine – esito da decidere" in said(auditor.get(link("year", VAT, 2024)))


def test_a_partial_year_says_so_and_each_remedy_opens(operator, login):
    put(volume(), volume(month=date(2026, 11, 1)))
    clerk = login("clerk")
    answer = clerk.get(link("year", VAT, 2026))
    text = said(answer)
    assert "Ricavi R 24.000,00 € Vincolo ai ricavi VR ≈ 27.097 € stima da 26.824 € a 27.452 €" in text
    assert "Per 12.000,00 € di ricavi manca un valore di mercato" in text
    assert "art. 12.1" in text
    (cmem, cmem_url), (heat, heat_url) = answer.context["missing"].listed
    assert ("CMEM" in cmem, "calore e ricavi" in heat) == (True, True)
    assert "(CMEM) nel 2026" in said(clerk.get(cmem_url))
    assert "Calore e ricavi della rete R1" in said(clerk.get(heat_url))


def test_with_nothing_priced_there_is_no_cap_and_no_verdict(operator, login):
    put(
        network("R2"), volume(network="R2"), OperatorProfile.objects.get().revised(power_mw=Decimal(30)), reason="prova"
    )
    text = said(login("clerk").get(link("year", VAT, 2026)))
    assert "Vincolo ai ricavi VR – non calcolabile" in text
    assert "entro il vincolo" not in text
    assert "art. 2.2" in text


def test_a_deduction_shows_beside_the_cap(operator, login):
    december, own = date(2025, 12, 1), {"operator_id": VAT}
    price = DeclaredPrice(**own, network="R1", month=december, kind="gas", value=Decimal(20), source="Prova")
    put(network(valid_from=december), production(year=2024), price, volume(revenue="50000", month=december), volume())
    put(Deduction(**own, excess_year=2025, year=2026, amount_eur=Decimal(2000), basis="Prova"))
    assert "il vincolo è 11.548,42 € e il margine -451,58 €" in said(login("clerk").get(link("year", VAT, 2026)))


def test_a_sealed_year_says_so_where_its_figures_are_read_and_typed(db, login):
    complete_2024()
    sealed()
    clerk = login("clerk")
    for route in ("year", "volume_grid"):
        assert "è sigillata e non cambia" in said(clerk.get(link(route, VAT, 2024), follow=True))


def test_the_year_to_date_stops_at_its_month(operator, login):
    put(volume(month=date(2026, 9, 1), revenue="11000"), volume())
    text = said(login("clerk").get(link("year", VAT, 2026, through="2026-09")))
    assert "Ricavi R 11.000,00 €" in text
    assert "si giudica sull’anno intero" in text


def test_a_past_moment_is_kept_from_the_year_down_to_the_cell_and_in_the_downloads(operator, login):
    then = put(volume()).entries[0].recorded_at.isoformat()
    put(volume("200"), reason="seconda lettura")
    auditor = login("auditor")
    answer = auditor.get(link("year", VAT, 2026, as_of=then))
    assert "Vincolo ai ricavi VR 13.548,42 €" in said(answer)
    for kind in ("pdf", "xlsx", "csv", "json", "bundle"):
        assert link("export", VAT, 2026, kind, as_of=then) in links(answer)
    cells = auditor.get(answer.context["networks"][0].url)
    past = said(auditor.get(next(url for url in links(cells) if "/cella/" in url)))
    assert ("13.548,42" in past, "seconda lettura" in past) == (True, False)
    assert "seconda lettura" in said(auditor.get(link("cell", VAT, 2026, **CELL)))


def test_a_cell_is_derived_from_the_published_value_to_the_euro(operator, login):
    put(volume())
    answer = login("auditor").get(link("cell", VAT, 2026, **CELL))
    text = said(answer)
    assert text.index("ARERA, CMEM,m") < text.index("Pg Prezzo del gas") < text.index("CE Costo evitato 135,484234")
    assert "13.548,42 € 4.1 CE × Q" in text
    codes = {reading.code for reading in answer.context["readings"]}
    assert codes == {"pcs", "gs", "gas_vat", "excise", "gamma", "environment", "cpm", "delivery", "rounding"}
    assert link("invoice_lines", VAT, 2026, **CELL) in links(answer)


def test_a_cell_with_no_heat_shows_its_avoided_cost_or_what_that_lacks(operator, login):
    clerk = login("clerk")
    assert "123,902475" in said(clerk.get(link("cell", VAT, 2026, **{**CELL, "category": "TER"})))
    assert "valore di mercato CMEM" in said(clerk.get(link("cell", VAT, 2026, **{**CELL, "month": "2026-11"})))


def test_the_method_follows_the_years_rules(operator, login):
    clerk = login("clerk")
    first, later = (said(clerk.get(link("method", VAT, year))) for year in (2024, 2025))
    assert "CE = (GJ_MWh × Pg / (kg × eta_g) × tg + cg) × cpm" in first
    assert "CE = (GJ_MWh × Pg / (kg × eta_g) × tg + cg + ag) × cpm" in later
    assert ("caldaia a pellet" in first, "da inserire" in first) == (True, False)
    assert ("caldaia a gasolio" in later, "da inserire" in later) == (True, True)


def test_every_kind_of_gap_has_a_page():
    for kind in get_args(GapKind):
        assert resolve(remedy_url(VAT, 2026, Gap(kind, "CMEM", "2025", OCTOBER)).partition("?")[0])
    url = remedy_url(VAT, 2026, Gap("market", "ADDIZIONALE", "Alto, Basso, civile", OCTOBER))
    assert url.endswith("?zone=Alto%2C+Basso&user_class=civile&month=2026-10")


def test_missing_emissions_lead_to_the_production_that_lacks_them(operator, login):
    put(production(emissions=None), volume(), reason="prova")
    clerk = login("clerk")
    form = clerk.get(clerk.get(link("year", VAT, 2026)).context["missing"].listed[0][1]).url
    assert submit(clerk, form, emissions_kg_mwh="97,54", reason="certificato").url == link("year", VAT, 2026)
    assert Production.objects.current(VAT).get().emissions_kg_mwh == Decimal("97.54")


def test_no_query_string_breaks_a_page(operator, login):
    manager = login("manager")
    pages = [link(route, VAT, 2026) for route in ("year", "volume_grid", "network_year", "cell", "missing_emissions")]
    pages += [link(route, VAT) for route in ("setup", "production", "new_production", "new_network")]
    pages += [link("market", 2026), link("market_series", 2026, "TAU1"), link("market_confirmations", 2026)]
    names = ["network", "month", "as_of", "through", "year", "page", "zone", "territory", "next", "series", "seen"]
    for path in pages:
        for text in ("\0", "9" * 30):
            for some in (names, names[4:], names[8:]):
                assert manager.get(path, dict.fromkeys(some, text)).status_code < 500
