"""A year filed before the operator kept the register."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from registers.access.rights import RIGHTS
from registers.pages.parameters import link
from registers.refusals import Refused
from reporting.excess.balance import open_balance, year_balances
from reporting.excess.models import Deduction
from reporting.home.todo import things_to_do
from reporting.prior.comparison import compare
from reporting.prior.models import PriorFiling
from reporting.seals.queries import sealed_file, standing
from reporting.verification.register import verify_register
from tariffs.results.years import stored_year
from tests.support.pages import said
from tests.support.pdf import pdf_text
from tests.support.register import VAT, network, put, volume
from tests.support.submissions import complete_2024, correct_revenue, sealed

TODAY = date(2026, 12, 1)


def filed(**changes):
    figures = {"revenue_eur": Decimal(15000), "cap_eur": Decimal(14000), "heat_mwh": Decimal(100)}
    sent = {"year": 2024, "filed_on": date(2025, 6, 20), "protocol": "A/1"}
    return PriorFiling(operator_id=VAT, **{**figures, **sent, **changes})


def to_do(year=2024):
    return {task.code for task in things_to_do(stored_year(VAT, year), TODAY, RIGHTS["manager"])}


def test_it_is_typed_with_its_document_ends_the_delay_and_feeds_the_balance(operator, login):
    put(network(valid_from=date(2024, 1, 1)), volume(month=date(2024, 1, 1)))
    manager, closing = login("manager"), link("closing", VAT, 2024)
    assert "deadline" in to_do()
    assert link("prior_filing", VAT, 2024) in manager.get(closing).text
    typed = {"filed_on": "20/06/2025", "protocol": "A/1", "revenue_eur": "1.500.000,50", "cap_eur": "1.400.000,00"}
    typed |= {"heat_mwh": "9000", "gamma_R1": "0,25", "document": SimpleUploadedFile("invio.pdf", b"%PDF-1.4")}
    page = manager.post(link("prior_filing", VAT, 2024), typed, follow=True)

    assert "oltre il vincolo Eccedenza 100.000,50 €" in said(page)
    assert "γ R1 0,25 Il confronto con il registro compare quando l’anno è completo" in said(page)
    [document] = page.context["prior"]["documents"]
    assert manager.get(document.get_absolute_url()).getvalue() == b"%PDF-1.4"
    assert (standing(VAT, 2024, TODAY).state, to_do() & {"deadline", "prior_differs"}) == ("filed", set())
    assert 'value="0,25"' in manager.get(link("prior_filing", VAT, 2024)).text
    put(Deduction(operator_id=VAT, excess_year=2024, year=2026, amount_eur=Decimal(500), basis="Prova"))
    assert open_balance(year_balances(VAT), TODAY) == Decimal("99500.50")
    assert verify_register(VAT, []).faults == []

    regulator = login("regulator").get(link("filings", 2024))
    assert {"1.500.000,50", "100.000,50"} < set(said(regulator).split())
    assert (regulator.context["counts"]["late"], regulator.context["counts"]["exceeded"]) == (0, 1)

    put(PriorFiling.objects.get().withdrawal(), reason="prova")
    assert standing(VAT, 2024, TODAY).state == "overdue"


def test_a_complete_register_is_compared_to_the_decimals_that_were_filed(db):
    complete_2024()
    totals = stored_year(VAT, 2024).summary.totals
    same = {"revenue_eur": totals.revenue_eur, "heat_mwh": totals.heat_mwh}
    put(filed(**same, cap_eur=totals.cap_eur))
    assert to_do() & {"deadline", "prior_differs"} == set()
    rounded = filed(**same, cap_eur=Decimal(round(totals.cap_eur)), gammas={"R1": "0"})
    assert [row.agrees for row in compare(rounded, stored_year(VAT, 2024).summary)] == [True, True, True, False]

    correct_revenue("15000")
    assert "prior_differs" in to_do()
    assert year_balances(VAT)[0].figures.revenue_eur == totals.revenue_eur
    with pytest.raises(Refused, match="motivo della rettifica"):
        sealed()
    submission = sealed(reason="Conguaglio")
    assert to_do() & {"deadline", "prior_differs", "rectification"} == {"rectification"}
    text = " ".join(pdf_text(sealed_file(submission, "pdf").read_bytes()).split())
    for words in ("Rettifica n. 1 del 2024", "inviata il 20/06/2025, protocollo A/1", "12.000,00 15.000,00"):
        assert words in text
    assert verify_register(VAT).faults == []


def test_a_seal_that_repeats_a_filing_in_whole_euros_is_no_rectification(db):
    complete_2024()
    put(filed(revenue_eur=Decimal(12000), cap_eur=Decimal(13880)))
    assert (sealed().number, to_do() & {"deadline", "rectification"}) == (0, set())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"filed_on": date(2024, 12, 31)}, "dopo la fine"),
        ({"year": 2023}, "dal 2024"),
        ({"cap_eur": Decimal("1.001")}, "al centesimo"),
        *(({"gammas": {"R1": gamma}}, "tra 0 e 1") for gamma in ("25", "NaN", "mezzo", "1e-999999")),
        ({"gammas": {"R9": "0.5"}}, "R9 non è nel registro"),
    ],
)
def test_what_cannot_have_been_filed_is_refused(operator, changes, cause):
    with pytest.raises(Refused, match=cause):
        put(filed(**changes))
