"""Supply points, their rules and their consumption, to test with."""

from datetime import date
from decimal import Decimal

from registers.invoices.mapping.models import PointRule
from registers.points.drafting import Drafts
from tests.support.register import VAT


def point_rule(code="*", network="R1", category="DOM", contract_type="T", vat=VAT, **more):
    return PointRule(
        operator_id=vat, code=code, network=network, category=category, contract_type=contract_type, **more
    )


def consumption(code, *heats, year=2026, first=1, vat=VAT, **measures):
    """One point's months in a row; a heat of `None` skips one. Each other measure is the same in them all."""
    drafts = Drafts()
    for number, heat in enumerate(heats, first):
        if heat is not None:
            figures = {name: Decimal(value) for name, value in {"heat_kwh": heat, **measures}.items()}
            drafts.add(vat, code, date(year, number, 1), figures, None)
    [(fact, _origin)] = drafts.facts()
    return fact
