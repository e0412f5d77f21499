"""The checker reads contract formulas in its own way, and must still agree with the method."""

from datetime import date
from decimal import Decimal

import pytest

from registers.months import months_between
from reporting.verification.register import verify_register
from tariffs.contracts.models import Driver, IndexValue, Term
from tariffs.results.years import stored_year
from tests.support.register import OCTOBER, VAT, put, volume

START = date(2025, 7, 1)


@pytest.mark.parametrize(
    ("formula", "priced"),
    [
        ("MAX (,5 × in − 1; -η ÷ 7;\n+0.25) / 3", True),
        ("arrotonda(1 / 3 * 0,015; 2) + arrotonda(in; -1)", True),
        ("prec(p) * in / prec(prec(in)) + 1 / 7", True),
        ("CE / 1000 + prec(prec(prec(prec(CMEM)))) + ACCISA + IVA_CALORE + TAU1", True),
        ("prec(prec(prec(prec(CE))))", False),
        ("1 / (in - in)", False),
        ("1000000000 * 1000000000", False),
    ],
)
def test_both_give_the_same_safeguard_cap(operator, formula, priced):
    own = {"operator_id": VAT}
    indices = [
        IndexValue(**own, name=name, month=month, value=Decimal(30 + count), unit=unit, raw_gas=True)
        for count, month in enumerate(months_between(date(2025, 1, 1), OCTOBER))
        for name, unit in (("in", "€/MWh"), ("η", "c€/Smc"))
    ]
    charge = {"unit": "€/kW/anno", "frequency": "trimestrale", "valid_from": START, "initial_value": Decimal(2)}
    if "CE" in formula:
        charge["valid_from"] = OCTOBER
    cell = {"network": "R1", "category": "DOM", "month": OCTOBER}
    driver = Driver(**own, **cell, contract_type="T", charge="p", quantity=Decimal(100000))
    put(*indices, Term(**own, contract_type="T", name="p", formula=formula, **charge), driver, volume())
    assert (stored_year(VAT, 2026).summary.safeguard_cap_eur is not None) is priced
    assert verify_register().faults == []
