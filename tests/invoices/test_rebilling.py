"""The same heat in two documents that nothing ties together."""

from datetime import date

import pytest

from registers.invoices.allocation.models import Flag
from tests.support.imports import imported, text_file
from tests.support.invoices import allocated, charge, load, point_rule, set_rules, totals, usual_rules, xml

EXPORT = "Numero;Data;Cod. cliente;Cliente;Utenza;Descrizione;Competenza;Consumo kWh;Imponibile\n"


@pytest.mark.parametrize(
    ("point", "day", "flagged"),
    [("TLR-1", date(2026, 2, 10), [1000]), ("", date(2026, 3, 10), [1000]), ("", date(2026, 2, 11), [])],
    ids=["one point", "one customer, a month later", "two points of one customer"],
)
def test_a_plain_invoice_for_days_already_invoiced_is_flagged(operator, point, day, flagged):
    usual_rules()
    set_rules(point_rule("*"))
    load(xml(charge("130.00", "1100", point=point), number="2", day=day))
    load(xml(charge(point=point)))
    assert list(Flag.objects.filter(kind="twice").values_list("heat_kwh", flat=True)) == flagged


def test_an_export_with_a_column_of_kwh_waits_once_its_likely_twin_arrives(operator):
    usual_rules()
    imported(text_file(f"{EXPORT}77;11/02/2026;12;Rossi;TLR-4711;Energia termica;01/2026;1000;120,01\n"))
    assert allocated() == {"2026-01 DOM": ("120.01", "1000")}
    load(xml(number="77/A"))
    assert totals() == {"allocated": "120.00", "twin": "120.01"}
