from datetime import date
from decimal import Decimal

import pytest

from registers.pages.parameters import link
from tariffs.results.recompute import catch_up
from tariffs.results.years import stored_year
from tariffs.rules.models import RuleSet
from tests.support.pages import said, submit
from tests.support.register import VAT, market_value, network, production, put, volume


@pytest.fixture
def admin(operator, login):
    return login("administrator")


def rules(year):
    return RuleSet.objects.current(None).get(year=year).rules()


def cap():
    catch_up()
    return stored_year(VAT, 2026).summary.totals.cap_eur


def test_a_year_is_provisional_until_it_is_copied_from_the_one_before(operator, login):
    assert "Per il 2027 non ci sono regole" in said(login("clerk").get(link("year", VAT, 2027)))
    admin = login("administrator")
    assert "basis" in submit(admin, link("new_rule_set")).context["form"].errors
    assert submit(admin, link("new_rule_set"), basis="Delibera di prova").status_code == 302
    assert rules(2027).constants == rules(2026).constants
    assert "provvisorio" not in said(login("auditor").get(link("year", VAT, 2027)))


def test_a_new_year_cannot_replace_one_that_exists(admin):
    assert "È già nel registro" in said(submit(admin, link("new_rule_set"), year=2025, basis="Altra"))
    assert rules(2025).basis != "Altra"


def test_a_form_sent_back_untouched_changes_nothing(admin):
    for year in (2024, 2025, 2026):
        assert submit(admin, link("edit_rule_set", year)).status_code == 302
    assert RuleSet.objects.count() == 3


def test_a_corrected_constant_needs_its_status_and_a_reason_and_moves_the_cap(admin):
    put(volume())
    url, before, typed = link("edit_rule_set", 2026), cap(), {"cg-value": "11"}
    assert "non è più quello dell’anno prima" in said(submit(admin, url, **typed))
    typed.update({"cg-status": "text", "cg-source": "Delibera di prova"})
    assert "indica il motivo" in said(submit(admin, url, **typed))
    submit(admin, url, **typed, reason="testo consultato")
    assert cap() - before == Decimal("97.00")
    assert rules(2025)["cg"] == 10


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"kg-value": ""}, "Mancano queste costanti: kg"),
        ({"kg-value": "0", "kg-status": "text"}, "kg: il valore non è ammissibile"),
        ({"kg-value": "nove"}, "non è un numero"),
        ({"co-value": "12"}, "Indica l’articolo"),
    ],
)
def test_unusable_constants_are_named(admin, typed, message):
    assert message in said(submit(admin, link("edit_rule_set", 2026), reason="prova", **typed))


def test_oil_cells_are_priced_once_the_constants_are_entered(admin):
    mountain = network("R2", area="non metanizzata", valid_from=date(2026, 10, 1))
    put(mountain, production("R2"), volume(network="R2"), market_value("GASOLIO", "1100", "€/1000 l"))
    assert cap() == 0
    assert "queste costanti: PCI_o, eta_o, co, eo, D_CO2_o, ao_max" in said(admin.get(link("rule_set", 2026)))
    invented = {"PCI_o": "10", "eta_o": "1", "co": "20", "eo": "300", "D_CO2_o": "0,1", "ao_max": "8"}
    typed = {f"{symbol}-value": value for symbol, value in invented.items()}
    typed |= {f"{symbol}-article": "6.1" for symbol in invented}
    submit(admin, link("edit_rule_set", 2026), reason="valori di prova", **typed)
    assert cap() == Decimal("14550.00")  # (110 × 1.22 / 1.10 + 20 + 8) × 0.97 × 100
    assert "mancano le costanti" not in said(admin.get(link("rule_sets"))).split("2025 MTL-T")[0]
