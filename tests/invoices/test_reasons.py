"""The reason for excluding an invoice is printed in the return."""

import pytest

from registers.invoices.issued.models import Invoice, InvoiceDecision
from registers.invoices.storing.decisions import decide
from registers.refusals import Refused
from tests.support.invoices import AUTHOR, CUSTOMER, POINT, load, xml


def test_a_reason_that_names_the_customer_or_the_supply_point_is_refused(operator):
    load(xml())
    invoice = Invoice.objects.get()
    for named in (CUSTOMER, POINT):
        with pytest.raises(Refused, match=f"togli «{named}»"):
            decide(invoice, False, author=AUTHOR, reason=f"Contestata da {named.lower()}.")
    assert not InvoiceDecision.objects.exists()
    decide(invoice, False, author=AUTHOR, reason="Contestata dal condominio nel 2026")
    assert not InvoiceDecision.objects.get().counts
