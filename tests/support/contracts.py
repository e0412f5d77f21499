"""Contracts, indices and drivers to test with."""

import html
from datetime import date
from decimal import Decimal

from django.utils.html import strip_tags

from registers.ledger.position import Position
from tariffs.contracts.catalogue import TEMPLATES
from tariffs.contracts.models import ChargedPrice, Driver, IndexValue, Term
from tariffs.contracts.ready import apply_template, template_facts
from tariffs.method.contracts import Contract, Pricing
from tariffs.method.safeguard import ContractPrices
from tariffs.method.trace import Gap, Incomplete
from tariffs.results.years import inputs_for
from tests.support.register import OCTOBER, VAT

JANUARY_2024 = date(2024, 1, 1)


def term(name, formula, unit="", contract_type="T", **more):
    return Term(operator_id=VAT, contract_type=contract_type, name=name, formula=formula, unit=unit, **more)


def index(name, value, month=OCTOBER, unit="", raw_gas=False):
    return IndexValue(operator_id=VAT, name=name, month=month, value=Decimal(value), unit=unit, raw_gas=raw_gas)


def driver(charge, quantity, month=OCTOBER, network="R1", category="DOM", contract_type="T"):
    cell = {"network": network, "category": category, "month": month}
    return Driver(operator_id=VAT, **cell, contract_type=contract_type, charge=charge, quantity=Decimal(quantity))


def charged(name, price, month=OCTOBER, contract_type="T", **place):
    return ChargedPrice(
        operator_id=VAT, contract_type=contract_type, name=name, month=month, price=Decimal(price), **place
    )


def pricing(*facts, **series):
    """Prices the terms among `facts`, with no database. A series is one value for every month, or a dict by month."""
    for fact in facts:
        if isinstance(fact, IndexValue):
            series.setdefault(fact.name, {})[fact.month] = fact.value

    def outside(name, month):
        values = series.get(name)
        if isinstance(values, dict) and month not in values:
            raise Incomplete(Gap("index", name, month=month))
        return None if values is None else Decimal(values[month] if isinstance(values, dict) else values)

    return Pricing(Contract(fact.plain() for fact in facts if isinstance(fact, Term)), outside)


def stored_prices(year=2026):
    return ContractPrices(inputs_for(Position.at(VAT), year), year)


def from_template(code, **options):
    template = TEMPLATES[code]
    facts = template_facts(template, VAT, template.contract_type, list(template.columns), **options)
    return apply_template(template, VAT, facts, author="prova@example.org")


def typed_contract(*rows, **fields):
    """What the editor sends. A row is a dict of the boxes that are filled."""
    data = {"form-TOTAL_FORMS": len(rows), "form-INITIAL_FORMS": 0, "contract_type": "T", "tolerance_percent": "0,1"}
    for place, row in enumerate(rows):
        data |= {f"form-{place}-{name}": text for name, text in {"frequency": "mensile", **row}.items()}
    return {**data, "seen": 0, **fields}


def shown(response):
    """The page's text, without tags."""
    return " ".join(html.unescape(strip_tags(response.text.replace("<t", " <t"))).split())
