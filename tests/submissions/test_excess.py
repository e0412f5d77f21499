from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from registers.refusals import Refused
from reporting.excess.balance import open_balance, year_balances
from reporting.excess.models import Deduction
from reporting.submissions.differences import years_with_other_totals
from tariffs.contracts.models import GrantedCoefficient, SafeguardChoice
from tariffs.results.years import stored_year
from tests.support.api import OWN, program
from tests.support.contracts import driver, term
from tests.support.register import VAT, category, put, volume
from tests.support.submissions import CAP, DECEMBER, complete_2024, correct_revenue, sealed, sealed_json

LATER = date(2030, 1, 1)


def deduction(amount, excess_year=2024, year=2025):
    return Deduction(operator_id=VAT, excess_year=excess_year, year=year, amount_eur=Decimal(amount), basis="Prova")


@pytest.fixture
def over_by_1000(db):
    return complete_2024(revenue=CAP + 1000)


@pytest.mark.parametrize("safeguard", [False, True])
def test_the_quick_sums_give_the_register_s_excess(example, safeguard, django_assert_max_num_queries):
    years = (2024, 2025, 2026)
    put(
        *(SafeguardChoice(operator_id=example, year=year, chosen=safeguard) for year in years),
        GrantedCoefficient(operator_id=example, network="R01", year=2026, coefficient=Decimal("0.5"), decision="Prova"),
    )
    with django_assert_max_num_queries(28 if safeguard else 7):
        found = [(row.figures.cap_eur, row.excess_eur) for row in year_balances(example)]
    summaries = [stored_year(example, year).summary for year in years]
    assert found == [(summary.binding_cap_eur, summary.excess_eur) for summary in summaries]
    assert any(excess for _cap, excess in found)


def test_contracts_that_cover_only_some_cells_give_no_excess(db, login):
    complete_2024()
    put(
        category("TER"),
        volume(month=DECEMBER, category="TER"),
        term("energia", "150", "€/MWh"),
        driver("energia", "100", DECEMBER),
        SafeguardChoice(operator_id=VAT, year=2024, chosen=True),
    )
    assert [row.excess_eur for row in year_balances(VAT)] == [None]
    assert login("clerk").get(reverse("safeguard", args=[VAT, 2024])).context["safeguard_headroom"] is None


def test_the_totals_of_a_year_sealed_under_the_safeguard_tell_when_its_contracts_change(db):
    complete_2024()
    put(
        term("energia", "150", "€/MWh"),
        driver("energia", "100", DECEMBER),
        SafeguardChoice(operator_id=VAT, year=2024, chosen=True),
    )
    sealed()
    assert years_with_other_totals(VAT) == set()
    put(term("energia", "151", "€/MWh"), reason="prova")
    assert years_with_other_totals(VAT) == {2024}


def test_a_year_that_nothing_can_price_has_no_cap(over_by_1000, login):
    put(volume(month=date(2025, 1, 1)))
    put(deduction(600))
    unpriced = year_balances(VAT)[1]
    assert (unpriced.figures.revenue_eur, unpriced.net_cap_eur, unpriced.excess_eur) == (12000, None, None)
    assert open_balance(year_balances(VAT), LATER) == 400
    assert program("auditor").rows(f"{OWN}/excesses")[0]["counted"] is True
    assert login("clerk").get(reverse("closing", args=[VAT, 2025])).context["figures"].cap_eur is None


def test_deductions_close_the_balance_and_cannot_pass_it(over_by_1000):
    assert open_balance(year_balances(VAT), date(2024, 12, 31)) == 0
    assert open_balance(year_balances(VAT), date(2025, 1, 1)) == 1000
    put(deduction(600), deduction(300, year=2026))
    assert open_balance(year_balances(VAT), LATER) == 100
    for wrong, cause in [
        (deduction("100.01", year=2027), "arriverebbero a 1.000,01"),
        (deduction(1, 2025, 2026), "del 2025 è di 0,00"),
        (deduction(1, year=2024), "anno successivo"),
        (deduction("0.011", year=2027), "centesimo"),
        (deduction(-1, year=2027), "maggiore"),
    ]:
        with pytest.raises(Refused, match=cause):
            put(wrong)
    put(Deduction.objects.current(VAT).get(year=2026).withdrawal(), reason="prova")
    assert open_balance(year_balances(VAT), LATER) == 400


def test_a_sealed_year_counts_as_sealed_until_it_is_rectified(over_by_1000):
    sealed()
    put(deduction(1000))
    correct_revenue(CAP + 700)
    assert open_balance(year_balances(VAT), LATER) == 0
    sealed(reason="Conguaglio")
    assert open_balance(year_balances(VAT), LATER) == -300


def test_a_deduction_stands_beside_vr_and_leaves_it_as_computed(example):
    put(SafeguardChoice(operator_id=example, year=2024, chosen=True))
    summary = stored_year(example, 2025).summary
    put(deduction(500))
    content = sealed_json(sealed(example, 2025))
    assert Decimal(content["VR"]) == summary.totals.cap_eur == Decimal(content["net_cap"]) + 500
    assert years_with_other_totals(example) == set()
    assert Decimal(content["net_excess"]) == summary.excess_eur + 500 == year_balances(example)[1].excess_eur


def test_a_clerk_records_a_deduction_on_the_page(over_by_1000, login):
    client, typed = login("clerk"), {"excess_year": 2024, "year": 2025, "amount_eur": "250,50", "basis": "<b>Delibera"}
    page = client.post(reverse("new_deduction", args=[VAT, 2024]), typed, follow=True).text
    assert "749,50" in page
    assert "&lt;b&gt;Delibera" in page
