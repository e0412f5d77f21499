from datetime import date
from decimal import Decimal

import pytest

from registers.access.models import Grant
from registers.ledger.models import Operator
from registers.masterdata.models import Category, Network, OperatorProfile, Production, Territory
from registers.pages.parameters import link
from tariffs.results.recompute import catch_up
from tariffs.results.years import stored_year
from tests.support.pages import said, submit
from tests.support.register import OCTOBER, OTHER_VAT, VAT, put, small_operator, volume

SEPTEMBER = date(2026, 9, 1)


def caps():
    catch_up()
    return [totals.cap_eur for totals in stored_year(VAT, 2026).summary.by_month().values()]


def test_an_administrator_opens_a_register_and_manages_it(db, login):
    answer = submit(login("administrator"), link("new_operator"), vat=f"IT {VAT}", name="Nuova S.p.A.", power_mw="45,5")
    assert answer.url == link("setup", VAT)
    assert OperatorProfile.objects.current(VAT).get().power_mw == Decimal("45.5")
    assert Grant.objects.current(VAT).get().role == "manager"


def test_an_administrator_who_will_not_manage_it_is_sent_to_invite_someone(db, login):
    admin = login("administrator")
    answer = submit(admin, link("new_operator"), vat=VAT, name="Nuova S.p.A.", power_mw="45", manage=False)
    assert answer.url == link("invite_first_manager", operator=VAT)
    assert admin.get(link("master_data", VAT)).status_code == 404


@pytest.mark.parametrize(
    ("vat", "power", "message"),
    [(VAT, "80", "ha già un registro"), ("12345670018", "80", "non è una partita IVA valida"), (OTHER_VAT, "-1", "0")],
)
def test_a_refused_operator_leaves_no_register_and_no_role(operator, login, vat, power, message):
    answer = submit(login("administrator"), link("new_operator"), vat=vat, name="Altra", power_mw=power)
    assert message in str(answer.context["form"].errors)
    assert Operator.objects.count() == 1
    assert not Grant.objects.filter(role="manager").exists()


def test_a_change_from_a_month_leaves_earlier_months_and_a_correction_does_not(operator, login):
    put(volume(month=SEPTEMBER), volume())
    clerk, before, first = login("clerk"), caps(), Category.objects.current(VAT).get(code="DOM")
    change = link("change_category", VAT, first.pk)
    assert "reason" in submit(clerk, change, valid_from="10/2026", metering="a valle").context["form"].errors
    submit(clerk, change, valid_from="10/2026", metering="a valle", reason="nuovi contatori")
    changed = caps()
    assert (changed[0], changed[1] > before[1]) == (before[0], True)
    submit(clerk, link("edit_category", VAT, first.pk), metering="a valle", reason="era così da sempre")
    assert caps()[0] > before[0]


def test_a_new_network_cannot_take_a_code_in_use(operator, login):
    typed = {"name": "Seconda", "territory": "Veneto", "valid_from": "03/2026"}
    clerk, url = login("clerk"), link("new_network", VAT)
    assert "esiste già" in said(submit(clerk, url, code="R1", **typed))
    submit(clerk, url, code="0017", **typed)
    assert "0017 Seconda Veneto metanizzata" in said(clerk.get(link("master_data", VAT)))


def test_a_network_with_figures_cannot_end_before_them(operator, login):
    put(volume())
    url = link("edit_network", VAT, Network.objects.get().pk)
    assert "resterebbe fuori" in said(submit(login("clerk"), url, valid_to=SEPTEMBER.strftime("%m/%Y"), reason="x"))


def test_production_is_prefilled_from_its_link_and_leads_back(operator, login):
    clerk, typed = login("clerk"), {"gas_mwh": "250", "total_mwh": "1000"}
    url = link("new_production", VAT, network="R1", year=2024, next=link("setup", VAT))
    assert submit(clerk, url, **typed).url == link("setup", VAT)
    assert "2024 R1 · Rete di prova 250,000 1.000,000 0,250000" in said(clerk.get(link("production", VAT)))
    elsewhere = link("new_production", VAT, network="R1", year=2023, next="//example.org/")
    assert submit(clerk, elsewhere, **typed).url == link("production", VAT)


def test_another_operators_rows_are_not_found(operator, login):
    small_operator(OTHER_VAT)
    clerk = login("clerk")
    for route, model in [("edit_network", Network), ("change_category", Category), ("edit_production", Production)]:
        assert clerk.get(link(route, VAT, model.objects.current(OTHER_VAT)[0].pk)).status_code == 404


def test_an_administrator_extends_the_territories(db, login):
    admin = login("administrator")
    typed = {"name": "Veneto montano", "region": "Veneto", "gas_area": "Nord orientale", "excise_zone": "ordinaria"}
    submit(admin, link("new_territory"), **typed)
    added = Territory.objects.current(None).get(name="Veneto montano")
    submit(admin, link("edit_territory", added.pk), region="Cadore", reason="refuso")
    assert "Veneto montano Cadore Nord orientale" in said(admin.get(link("territories")))


def test_a_declared_price_completes_a_month_and_shows_as_declared(operator, login):
    put(volume(month=date(2026, 1, 1)))
    clerk = login("clerk")
    url = link("new_declared_price", VAT, network="R1", month="2026-01")
    submit(clerk, url, kind="gas", value="24,626162", source="Bolletta tipo")
    assert caps() == [Decimal("13548.42")]
    cell = clerk.get(link("cell", VAT, 2026, network="R1", category="DOM", month="2026-01"))
    assert "Bolletta tipo dichiarato" in said(cell)
    assert "24,626162 Bolletta tipo" in said(clerk.get(link("declared_prices", VAT)))


def test_a_declared_gamma_serves_only_without_production(operator, login):
    put(volume())
    clerk = login("clerk")
    typed = {"gamma": "1", "emissions_kg_mwh": "200", "justification": "Progetto"}
    submit(clerk, link("new_declared_gamma", VAT, network="R1", year=2026), **typed)
    assert "non usato" in said(clerk.get(link("declared_gammas", VAT)))
    put(Production.objects.get().withdrawal(), reason="rete nuova")
    assert "non usato" not in said(clerk.get(link("declared_gammas", VAT)))
    assert "dichiarato 1,000000" in said(clerk.get(link("year", VAT, 2026)))


def test_a_reading_holds_from_its_year_and_moves_the_cap(operator, login):
    put(volume(month=OCTOBER))
    clerk, before = login("clerk"), caps()
    submit(clerk, link("readings", VAT, 2026), include_gs=True)
    assert caps()[0] > before[0]
    assert "La componente GS è compresa" in said(clerk.get(link("method", VAT, 2026)))
    assert "La componente GS è esclusa" in said(clerk.get(link("method", VAT, 2025)))
    submit(clerk, link("readings", VAT, 2026), include_gs=False, reason="ripensamento")
    assert caps() == before
