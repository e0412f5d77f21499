"""A billing export that calls an invoice cancelled, which another file gives as issued."""

import pytest
from django.urls import reverse

from registers.invoices.issued.models import Invoice
from registers.invoices.storing.decisions import decide
from registers.refusals import Refused
from reporting.verification.register import verify_register
from tests.support.imports import imported, text_file
from tests.support.invoices import AUTHOR, load, totals, usual_rules, xml
from tests.support.register import VAT

HEADER = "numero_fattura;data_fattura;utenza;descrizione;quantita;unita;mese;importo_eur"


def row(status, number="7", amount="120,00", day="10/02/2026"):
    return f"{number};{day};TLR-1;Energia termica;1000;kWh;gen-26;{amount};{status}"


def export(*rows, column="Stato"):
    return imported(text_file("\n".join([f"{HEADER};{column}", *rows, ""]), "righe.csv"))


@pytest.fixture(autouse=True)
def rules(operator):
    usual_rules()


def test_a_stored_invoice_waits_from_its_cancellation_until_a_decision(login):
    export(row("Emessa"))
    invoice = Invoice.objects.get()
    decide(invoice, True, author=AUTHOR, reason="Controllata")  # before the cancellation, so no answer to it
    result = export(row("Annullata", amount=""), row("Emessa", "8", "50,00"))
    assert totals() == {"allocated": "50.00", "cancelled": "120.00"}
    assert "resta in attesa" in str(result.notices[0])

    cancellation, clerk = Invoice.objects.get(number="7", copy=2), login("clerk")
    pages = [reverse("invoice", args=[VAT, own.pk]) for own in (invoice, cancellation)]
    assert pages[1] in clerk.get(pages[0]).text
    assert pages[0] in clerk.get(pages[1]).text
    with pytest.raises(Refused, match="solo l’annullamento"):
        decide(cancellation, True, author=AUTHOR, reason="Prova")

    decide(invoice, True, author=AUTHOR, reason="Riemessa")
    assert export(row("Annullata")).remarks == ["righe.csv: già presenti 1"]
    assert totals() == {"allocated": "170.00"}
    decide(invoice, False, author=AUTHOR, reason="Annullata davvero")
    assert totals() == {"allocated": "50.00", "decision": "120.00"}
    assert verify_register().ok


def test_a_cancellation_that_comes_first_meets_the_e_invoice_however_its_number_is_written():
    assert export(row("sì", "A-0007"), column="Annullata").remarks == ["righe.csv: annullate nel gestionale 1"]
    assert totals() == {}
    load(xml(number="7/A"), xml(number="7/B"), xml(number="7/A", seller="01234567897"))
    assert totals() == {"cancelled": "120.00", "allocated": "120.00", "other_seller": "120.00"}


def test_a_draft_a_single_line_and_a_row_with_no_date_withdraw_nothing():
    export(row("Emessa"), row("Emessa", "8"))
    notices = export(
        row("Bozza"), row("Annullata", day="mai"), row("Annullata", "8", "5,00"), row("Emessa", "8")
    ).notices
    assert totals() == {"allocated": "240.00"}
    assert sum("dalla sua pagina" in notice.message and "non toglie" in notice.message for notice in notices) == 2
