"""A page that is brought up to date after a write reads as one that is worked out from nothing."""

import re
from datetime import date
from decimal import Decimal

from django.urls import reverse

from registers.invoices.reconciliation.models import ControlTotal
from registers.ledger.kept import Kept
from registers.volumes.models import Volume
from reporting.excess.models import Deduction
from reporting.prior.models import PriorFiling
from reporting.submissions.sealing import review
from tariffs.contracts.models import Driver, Term
from tests.support import invoices
from tests.support.points import consumption, point_rule
from tests.support.register import OCTOBER, VAT, market_value, network, production, put, volume

SEPTEMBER = date(2026, 9, 1)
PAGES = [
    *(reverse(name, args=[VAT, 2026]) for name in ("home", "forecast", "closing", "closing_review")),
    reverse("audit", args=[VAT]),
]


def driver(quantity):
    place = {"network": "R2", "category": "DOM", "month": OCTOBER}
    return Driver(operator_id=VAT, **place, contract_type="T", charge="P", quantity=Decimal(quantity))


def test_each_page_and_the_digest_that_the_seal_expects(operator, login, monkeypatch):
    def pages():
        return [re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", client.get(url).text) for url in PAGES]

    client, last_year = login("manager"), [date(2025, month, 1) for month in (1, 2, 3, 11, 12)]
    put(network("R2", valid_from=date(2025, 1, 1), pcs_gj_smc=Decimal("0.04")), production("R2"))
    put(Term(operator_id=VAT, contract_type="T", name="P", formula="100", unit="€/MWh"), driver(100))
    put(*(volume(month=month, network=code) for month in (SEPTEMBER, OCTOBER) for code in ("R1", "R2")))
    put(*(volume(month=month, network="R2") for month in last_year), market_value("CMEM", "15", "€/GJ"), reason="Prova")
    put(point_rule(), consumption("TLR-1", 100_000, 100_000, first=9))
    invoices.set_rules(invoices.line_rule())
    invoices.load(invoices.xml())
    put(
        ControlTotal(
            operator_id=VAT, year=2026, basis=ControlTotal.Basis.ACCOUNTS, amount_eur=Decimal(5), source="Bilancio"
        )
    )
    figures = {"revenue_eur": Decimal(90), "cap_eur": Decimal(1), "heat_mwh": Decimal(1)}
    put(PriorFiling(operator_id=VAT, year=2024, filed_on=date(2025, 6, 1), protocol="1", **figures))
    deduction = Deduction(operator_id=VAT, excess_year=2024, year=2026, amount_eur=Decimal(10), basis="Prova")
    before = pages()
    for change in (
        [volume("70", "9000"), driver(55)],
        [volume("0.1", "12", month, "R2") for month in last_year],  # this year's months now look far from the usual
        [Volume.objects.current(VAT).get(network="R1", month=SEPTEMBER).withdrawal(), deduction],
    ):
        put(*change, reason="Prova")
        after = pages()
        with monkeypatch.context() as nothing_kept:
            nothing_kept.setattr(Kept, "find", lambda _kept, _key: None)
            nothing_kept.setattr(Kept, "put", lambda _kept, _key, answer: answer)
            assert after == pages()
        assert all(page != earlier for page, earlier in zip(after, before, strict=True))
        before = after
    assert client.get(PAGES[3]).context["review"].digest == review(VAT, 2026).digest
