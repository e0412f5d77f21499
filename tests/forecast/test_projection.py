from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from registers.ledger.models import Entry
from registers.ledger.position import Position
from registers.months import months_of
from reporting.excess.models import Deduction
from reporting.forecast import wording
from reporting.forecast.assumed import GasPrice
from reporting.forecast.estimates import Scenario
from reporting.forecast.projection import project
from reporting.forecast.queries import forecast_year
from tariffs.contracts.models import Driver, IndexValue, Term
from tariffs.results.loading import load_figures
from tariffs.results.years import compute_year, inputs_for
from tariffs.rules.models import DeclaredPrice
from tests.support.market import unship
from tests.support.register import OCTOBER, VAT, market_value, network, put, volume

NOVEMBER, DECEMBER = date(2026, 11, 1), date(2026, 12, 1)
CENT = Decimal("0.01")

scenarios = st.builds(
    Scenario,
    gas=st.none() | st.builds(GasPrice, st.decimals(0, 3, places=4), st.just("€/Smc")),
    heat_percent=st.decimals(20, 200, places=1),
    heat_mwh=st.dictionaries(st.sampled_from([11, 12]), st.decimals(1, 90000, places=3)),
    price_eur_mwh=st.none() | st.decimals(0, 400, places=2),
    last_price=st.booleans(),
)


def loaded(year):
    position = Position.at(VAT)
    return inputs_for(position, year), *load_figures(position, months_of(year - 1) + months_of(year))


def test_the_safe_price_and_the_refund_are_the_last_cent_that_works(example):
    inputs, volumes, drivers = loaded(2026)
    seen = set()

    @settings(max_examples=25)
    @given(scenarios, st.booleans())
    def check(scenario, safeguard):
        def run(**changes):
            chosen = replace(inputs, safeguard_years={2026} if safeguard else set())
            return project(chosen, 2026, volumes, drivers if safeguard else [], replace(scenario, **changes))

        forecast = run()
        for month, heat in scenario.heat_mwh.items():
            assert sum(v.heat_mwh for v in forecast.estimates.volumes if v.month.month == month) == heat
        if (safe := forecast.safe_price_eur_mwh) is None:
            assert run(price_eur_mwh=Decimal(0)).excess_eur > 0
        else:
            assert run(price_eur_mwh=safe).headroom_eur >= 0 > run(price_eur_mwh=safe + CENT).headroom_eur
        if forecast.excess_eur:
            refund, heat = forecast.refund_eur_mwh, forecast.summary.totals.heat_mwh
            assert refund * heat >= forecast.excess_eur > (refund - CENT) * heat
        else:
            assert forecast.refund_eur_mwh is None
        seen.add(bool(forecast.excess_eur))

    check()
    assert seen == {True, False}


@pytest.mark.parametrize("safeguard", [False, True])
def test_a_forecast_brought_up_to_date_is_the_one_worked_out_whole(example, safeguard):
    inputs, volumes, drivers = loaded(2026)
    inputs = replace(inputs, safeguard_years={2026} if safeguard else set())
    stored = [month.totals for month in compute_year(Position.at(VAT), 2026).months if month.totals.month < OCTOBER]
    first = volumes[0][:2]

    def changed(rows, month, **values):
        return [row._replace(**values) if row[:3] == (*first, month) else row for row in rows]

    earlier, reused = project(inputs, 2026, volumes, drivers, Scenario(), stored), []
    for change in (
        lambda heat, lines: (changed(heat, OCTOBER, revenue_eur=Decimal("77777.77")), lines),
        lambda heat, lines: (changed(heat, date(2025, 12, 1), heat_mwh=Decimal(5)), lines),
        lambda heat, lines: (heat, changed(lines, OCTOBER, quantity=Decimal(3))),
        lambda heat, lines: ([row for row in heat if row[:3] != (*first, date(2025, 12, 1))], lines),
    ):
        volumes, drivers = change(volumes, drivers)
        forecast = project(inputs, 2026, volumes, drivers, Scenario(), stored, earlier)
        assert forecast == project(inputs, 2026, volumes, drivers, Scenario(), stored) != earlier
        reused.append(forecast.assumed is earlier.assumed)
        earlier = forecast
    assert reused == [True, True, True, False]
    assert forecast.spread


def test_with_the_true_figures_for_the_missing_months_it_gives_the_true_year(example):
    inputs, volumes, drivers = loaded(2025)
    true = compute_year(Position.at(VAT), 2025).summary
    assert project(inputs, 2025, volumes, drivers, Scenario()).summary == true

    cut = date(2025, 11, 1)
    as_last_year = [v._replace(month=v.month.replace(year=2024)) for v in volumes if v.month >= cut]
    known = [v for v in volumes if v.month.year == 2025 and v.month < cut] + as_last_year
    forecast = project(inputs, 2025, known, [d for d in drivers if d.month < cut], Scenario())
    assert forecast.summary.totals.cap_eur == true.totals.cap_eur
    assert forecast.summary.safeguard_cap_eur == pytest.approx(true.safeguard_cap_eur, rel=Decimal("0.001"))


def test_an_assumed_gas_price_gives_the_cap_that_publishing_it_would(example):
    unship("QVD", DECEMBER)
    unship("QVD_FISSA", DECEMBER)
    entries = Entry.objects.count()
    forecast = forecast_year(VAT, 2026, Scenario(gas=GasPrice(Decimal("1.2"), "€/Smc")))
    assert Entry.objects.count() == entries
    assert {
        "Prezzo del gas (CMEM) per novembre–dicembre 2026: 1,2 €/Smc.",
        "Non ancora pubblicati per dicembre 2026 e presunti uguali a novembre 2026: QVD, QVD_FISSA.",
        "Calore di novembre–dicembre 2026: 100% di quello degli stessi mesi del 2025.",
    } <= set(wording.assumptions(forecast))

    put(
        market_value("CMEM", "1.2", "€/Smc", NOVEMBER, DECEMBER),
        market_value("QVD", "0.007946", "€/Smc", DECEMBER),
        market_value("QVD_FISSA", "55.39", "€/anno", DECEMBER),
        *(volume(v.heat_mwh, v.revenue_eur, v.month, v.network, v.category) for v in forecast.estimates.volumes),
    )
    assert compute_year(Position.at(VAT), 2026).summary.headroom_eur == forecast.headroom_eur

    put(Deduction(operator_id=VAT, excess_year=2025, year=2026, amount_eur=Decimal(1000), basis="Prova"))
    assert forecast_year(VAT, 2026, Scenario()).headroom_eur == forecast.headroom_eur - 1000


@pytest.fixture
def autumn(operator):
    """A network that opened in October, with no year before."""
    put(network().withdrawal(), network(valid_from=OCTOBER), volume(), reason="Prova")
    return Scenario(heat_mwh={11: Decimal(200), 12: Decimal(300)})


def test_a_new_network_needs_its_heat_to_be_entered(autumn):
    forecast = forecast_year(VAT, 2026, Scenario())
    assert (forecast.headroom_eur, forecast.safe_price_eur_mwh) == (None, None)
    assert wording.lacking(forecast) == [
        "Per R1 manca il calore dell’anno prima: indica il calore previsto per novembre–dicembre 2026."
    ]
    forecast = forecast_year(VAT, 2026, autumn)
    assert forecast.summary.totals.revenue_eur == 600 * 120
    assert forecast.summary.totals.cap_eur == Decimal("13548.42") + Decimal("27096.85") + Decimal("40645.27")


def test_nothing_is_assumed_unless_asked(autumn):
    forecast = forecast_year(VAT, 2026, replace(autumn, carry_forward=False))
    assert not forecast.complete
    assert not forecast.assumed.carried
    assert any("CMEM" in sentence for sentence in wording.lacking(forecast))


def test_a_hole_before_the_last_published_value_is_never_filled(operator):
    unship("CCR", date(2026, 3, 1))
    put(volume(month=date(2026, 3, 1)))
    forecast = forecast_year(VAT, 2026, Scenario(heat_mwh=dict.fromkeys(range(1, 13), Decimal(10))))
    assert forecast.headroom_eur is None
    assert ("market", "CCR") in {gap[:2] for gap in forecast.summary.gaps}


def test_a_declared_price_goes_on_and_is_listed(autumn):
    put(DeclaredPrice(operator_id=VAT, network="R1", month=OCTOBER, kind="gas", value=Decimal(20), source="Prova"))
    forecast = forecast_year(VAT, 2026, autumn)
    by_month = forecast.summary.by_month()
    assert by_month[DECEMBER].cap_eur == pytest.approx(3 * by_month[OCTOBER].cap_eur, abs=2 * CENT)
    assert any(sentence.startswith("Reti con prezzi dichiarati") for sentence in wording.assumptions(forecast))


def test_a_contract_follows_the_assumed_gas_price_and_its_fixed_charge_stays(autumn):
    cell = {"operator_id": VAT, "network": "R1", "category": "DOM", "month": OCTOBER, "contract_type": "A"}
    put(
        IndexValue(operator_id=VAT, name="GAS", month=OCTOBER, value=Decimal(30), unit="€/MWh", raw_gas=True),
        Term(operator_id=VAT, contract_type="A", name="energia", formula="2 * GAS", unit="€/MWh"),
        Term(operator_id=VAT, contract_type="A", name="fisso", formula="120", unit="€/anno"),
        Driver(**cell, charge="energia", quantity=Decimal(100)),
        Driver(**cell, charge="fisso", quantity=Decimal(5)),
    )
    halved = GasPrice(Decimal("0.945436") / 2, "€/Smc")
    forecast = forecast_year(VAT, 2026, replace(autumn, gas=halved))
    assert forecast.summary.safeguard_cap_eur == Decimal("0.9") * (100 * 60 + 500 * 30 + 3 * 50)
