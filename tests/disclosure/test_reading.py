"""The disclosures of a JSON file, which may come from another installation or from an earlier release."""

import pytest
from django.template.loader import render_to_string

from reporting.verification.checker.reports import Register
from reporting.verification.checker.seals import unbalanced

NOTHING = {"departures": [], "departures_effect": "0.00", "own_figures": [], "unshipped_values": [], "exclusions": []}
HONEST = {"format": 2, "year": 2025, "R": "90.00", **NOTHING, "bridge": None, "completeness": []}
STEP = {"code": "other_kinds", "label": "<b>Bollo</b>", "amount": "-2.00", "items": []}


def page(content):
    return render_to_string("disclosure/disclosures.html", {"content": content})


def test_format_1_is_not_shown_as_having_no_departure():
    assert "Nessuno: il calcolo" in page(HONEST)
    assert "Nessuno: il calcolo" not in page({"format": 1})
    assert "formato 1" in page({"format": 1})


@pytest.mark.parametrize("content", [{}, [], HONEST | {"departures": [1]}, HONEST | {"bridge": {"invoiced": "molto"}}])
def test_what_cannot_be_read_says_so(content):
    assert "non si possono leggere" in page(content)


def test_a_bridge_that_does_not_add_up_and_a_hidden_exclusion_are_faults():
    content = HONEST | {"bridge": {"invoiced": "100.00", "steps": [STEP], "R": "90.00"}}
    assert "&lt;b&gt;Bollo" in page(content)
    register = Register()
    register.latest["registers.network"]["R1", "2025-01-01"] = {"valid_from": "2025-01-01", "excluded": True}
    register.latest["registers.volume"]["R1",] = {"network": "R1", "month": "2025-03-01", "revenue_eur": "1500"}
    hidden, bridge = (sentence % {**values, "title": ""} for sentence, values in unbalanced(register, content))
    assert "sono 1.500,00 €, non 0,00 €" in hidden
    assert "porta a 98,00 €, non ai ricavi 90,00 €" in bridge
