"""R', VS and R_ante on the register. The test network's γ is 0.10097."""

import random
from datetime import date
from decimal import Decimal

import pytest

from registers.ledger.position import Position
from registers.masterdata.models import Production
from registers.months import add_months, months_between
from registers.refusals import Refused
from tariffs import shipped
from tariffs.contracts.models import GrantedCoefficient, IndexValue, Term
from tariffs.method.trace import Gap
from tariffs.results.years import compute_year, stored_year
from tests.support.contracts import driver, index, stored_prices, term
from tests.support.register import EXAMPLE, OCTOBER, VAT, market_value, network, production, put, volume

D = Decimal
GAMMA = D("0.10097")


def year(number=2026):
    return compute_year(Position.at(VAT), number)


@pytest.mark.parametrize(("unit", "ceiling"), [("€/MWh", "36"), ("€/GJ", "10"), ("€/Smc", "0.381"), ("c€/Smc", "38.1")])
def test_only_the_quotation_is_capped_in_its_own_unit(operator, unit, ceiling):
    ceiling, september = D(ceiling), add_months(OCTOBER, -1)
    quotations = [index("G", ceiling * 2, OCTOBER, unit, True), index("G", ceiling / 2, september, unit, True)]
    others = [index("ONERI", 500, month, unit) for month in (september, OCTOBER)]
    put(term("P", "G + ONERI", "€/MWh"), *quotations, *others, driver("P", 1), driver("P", 1, september))
    below, above = year().lines
    assert below.price == below.ante_price == ceiling / 2 + 500
    assert above.ante_price == ceiling * 2 + 500
    assert above.price == GAMMA * ceiling * 2 + (1 - GAMMA) * ceiling + 500


def test_each_network_has_its_own_gamma_and_a_missing_one_is_named(operator):
    put(network("R2"), production("R2", gas="100000"), network("R3"), term("P", "G", "€/MWh"))
    put(index("G", 72, unit="€/MWh", raw_gas=True), *(driver("P", 1, network=code) for code in ("R1", "R2", "R3")))
    assert [line.price for line in year().lines] == [36 + 36 * GAMMA, 72, None]
    assert year().lines[2].gaps == (Gap("gamma", "R3", "2025"),)
    assert year().summary.safeguard_cap_eur is None


def test_the_registers_cmem_is_a_quotation_too(operator):
    put(market_value("CMEM", "72", "€/MWh"), term("P", "CMEM", "€/MWh"), driver("P", 1), reason="Prova")
    assert (year().lines[0].ante_price, year().lines[0].price) == (20, 10 + 10 * GAMMA)


def test_a_quarter_that_began_before_the_network_reads_the_market_but_not_the_avoided_cost(operator):
    november = add_months(OCTOBER, 1)
    put(network("R2", valid_from=november), production("R2"), market_value("CMEM", "8", "€/GJ"), reason="Prova")
    put(term("P", "CMEM", "€/MWh", frequency="trimestrale"), term("Q", "CE", "€/MWh", frequency="trimestrale"))
    put(driver("P", 1, november, "R2"), driver("Q", 1, november, "R2"))
    assert [(line.price, line.gaps) for line in year().lines] == [(8, ()), (None, (Gap("initial", "T / Q"),))]


def test_a_granted_coefficient_changes_only_its_network(operator):
    put(network("R2"), production("R2"), term("P", "120", "€/anno"), driver("P", 100), driver("P", 300, network="R2"))
    assert year().summary.safeguard_cap_eur == D("0.9") * (1000 + 3000)
    granted = {"operator_id": VAT, "network": "R2", "coefficient": D("0.97"), "decision": "Prova"}
    put(GrantedCoefficient(**granted, year=2026))
    assert stored_year(VAT, 2026).summary.safeguard_cap_eur == D("0.9") * 1000 + D("0.97") * 3000
    with pytest.raises(Refused, match="solo dal 2026"):
        put(GrantedCoefficient(**granted, year=2025))


@pytest.mark.parametrize(("price", "may_stay"), [("135.4842", True), ("135.4843", False)])
def test_old_prices_may_stay_up_to_the_networks_cap_to_the_cent(operator, price, may_stay):
    put(volume(heat="100"), term("P", price, "€/MWh"), driver("P", 100))
    found = stored_year(VAT, 2026).summary.networks[0]
    assert (found.totals.cap_eur, found.old_prices_may_stay) == (D("13548.42"), may_stay)


def test_a_derivation_leads_from_the_index_through_the_cap_to_the_price(operator):
    put(term("K", "G / 0,381"), term("P", "0,1 * K", "€/kWh"), index("G", "0.762", unit="€/Smc", raw_gas=True))
    steps = stored_prices().steps(driver("P", 1), capped=True)
    symbols = [step.symbol.split()[0] for step in steps]
    assert symbols == ["G", "ET_gas", "ET_tot", "γ", "pmpg_max", "PCS_salvaguardia", "tetto", "G", "K", "P"]
    assert steps[-1].value == D("0.110097")


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ([term("P", "2 * (K")], "Carattere 5"),
        ([term("a", "b"), term("b", "a")], "a → b → a"),
        ([term("P", "1", "€/kW/Anno")], "finisce con «/anno»"),
        ([term("P", "1", "€/kW/a")], "finisce con «/anno»"),
        ([term("P", "1", "$/kWh")], "è in euro"),
        ([term("P", "1", initial_value=D(1))], "indica quale"),
        ([index("G", 1, unit="€/kWh", raw_gas=True)], "la quotazione va in"),
        ([index("G", 1, unit="€/GJ"), index("G", 1, date(2026, 9, 1), "€/Smc")], "la stessa unità"),
        ([term("K", "1"), driver("K", 1)], "non ha un corrispettivo «K»"),
    ],
)
def test_what_would_give_a_wrong_price_is_refused(operator, facts, cause):
    with pytest.raises(Refused, match=cause):
        put(*facts)


@pytest.mark.parametrize("formula", ["G", "CE / 10 + prec(prec(CMEM))"])
def test_recomputing_the_affected_months_equals_recomputing_all(operator, formula):
    """The price is chained across the turn of the year, so an early change must reach every later month."""
    start, chance = date(2025, 10, 1), random.Random(formula)
    months = list(months_between(start, date(2026, 6, 1)))
    put(network("R2", valid_from=start), production("R2", 2024), production("R2", 2025))
    put(
        *shipped.market_values(EXAMPLE / "valori_illustrativi.csv", second_hand=False),
        *(index("G", 30 + month.month, month, "€/MWh", True) for month in months),
        term("base", formula),
        term("P", "prec(P) + base / 100", "€/MWh", frequency="trimestrale", valid_from=start, initial_value=D(100)),
        term("M", "prec(M) + base", "€/anno", valid_from=start, initial_value=D(0)),
        *(driver(charge, 1000, month, "R2") for month in months for charge in "PM"),
        *(volume(month=month, network="R2") for month in months),
    )
    changes = [
        lambda month, n: IndexValue.objects.current(VAT).get(month=month).revised(value=D(n)),
        lambda month, n: market_value("CMEM", n, "€/GJ", month),
        lambda month, n: driver("P", n, month, "R2"),
        lambda month, n: Production.objects.current(VAT).get(network="R2", year=2024).revised(gas_mwh=D(n * 900)),
        lambda month, n: network("R2", valid_from=month, pcs_gj_smc=D("0.038") + D(n) / 100000),
        lambda month, n: Term.objects.current(VAT).get(name="M").revised(initial_value=D(n)),
    ]
    caps = {year().summary.safeguard_cap_eur}
    for change in changes:
        put(change(chance.choice(months[:3]), chance.randrange(40, 99)), reason="Prova")
        for number in (2025, 2026):
            assert stored_year(VAT, number).summary == year(number).summary
        caps.add(year().summary.safeguard_cap_eur)
    assert None not in caps
    assert len(caps) > 2
