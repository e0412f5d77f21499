from copy import deepcopy
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from registers.ledger.position import Position
from tariffs.method.inputs import Volume
from tariffs.method.market import Bracket, Schedule
from tariffs.method.months import compute_months
from tariffs.results.loading import load_inputs
from tests.support.register import OCTOBER

D = Decimal
prices = st.decimals("0.01", "80", places=6)
shares = st.integers(0, 100_000)
heats = st.decimals("0", "100000", places=3)


@pytest.fixture
def inputs(operator):
    return load_inputs(Position.at(operator), 2026)


def cap(inputs, gas_mwh, heat, *published):
    inputs = deepcopy(inputs)
    inputs.production["R1", 2025] = inputs.production["R1", 2025]._replace(gas_mwh=D(gas_mwh))
    for series, value, unit in published:
        inputs.market.add(Schedule(series, "", "", date(2026, 1, 1), OCTOBER, unit, (Bracket(D(0), None, value),)))
    [month] = compute_months(inputs, [Volume("R1", "DOM", OCTOBER, heat, D(0))])
    return month.cells[0].cap_eur


@given(prices, prices, shares, heats)
def test_the_cap_never_falls_when_cmem_rises(inputs, one, other, gas_mwh, heat):
    low, high = (cap(inputs, gas_mwh, heat, ("CMEM", price, "€/GJ")) for price in sorted([one, other]))
    assert low <= high


@given(st.sampled_from(["CMEM", "CCR", "QT"]), prices, shares, heats)
def test_the_unit_of_a_gas_price_does_not_matter(inputs, series, eur_gj, gas_mwh, heat):
    factors = {"€/GJ": "1", "€/MWh": "3.6", "€/Smc": "0.03852", "c€/Smc": "3.852"}
    assert (
        len({cap(inputs, gas_mwh, heat, (series, eur_gj * D(factor), unit)) for unit, factor in factors.items()}) == 1
    )


@given(prices, prices, heats)
def test_the_unit_of_a_charge_does_not_matter(inputs, a_month, cents, heat):
    one = cap(inputs, 0, heat, ("QVD_FISSA", a_month, "€/mese"), ("QVD", cents, "c€/Smc"))
    assert one == cap(inputs, 0, heat, ("QVD_FISSA", a_month * 12, "€/anno"), ("QVD", cents / 100, "€/Smc"))
