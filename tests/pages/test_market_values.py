from datetime import date
from decimal import Decimal

import pytest

from registers.pages.parameters import link
from tariffs.market.coverage import second_hand_values
from tariffs.market.loading import load_market
from tariffs.market.models import MarketValue
from tariffs.method.series import SERIES
from tests.support.pages import said, submit
from tests.support.register import OCTOBER, VAT, put, volume

NOVEMBER = date(2026, 11, 1)


@pytest.fixture
def admin(db, login):
    return login("administrator")


def in_force(series, month, *place):
    return load_market(month, month).find(series, month, *place)


def covered(client, code, user_class="", **query):
    groups = client.get(link("market", 2026, **query)).context["groups"].values()
    (row,) = (row for rows in groups for row, *_links in rows if (row.code, row.user_class) == (code, user_class))
    return "".join("x" if not at.found else "p" if at.holes else "?" if at.to_verify else "v" for at in row.months)


def test_the_coverage_shows_holes_and_an_administrator_fills_one(admin):
    assert covered(admin, "CMEM") == "??????????xx"
    submit(admin, link("market_series", 2026, "CMEM"), value0="0,5", unit="€/Smc", source="ARERA")
    assert covered(admin, "CMEM") == "??????????vx"
    assert in_force("CMEM", NOVEMBER).brackets[0].value == Decimal("0.5")


def test_the_coverage_is_that_of_the_users_own_territories_unless_asked(operator, login):
    clerk = login("clerk")
    assert covered(clerk, "ADDIZIONALE", "industriale") == "?" * 12
    assert covered(clerk, "ADDIZIONALE", "industriale", territory="*") == "p" * 12
    assert covered(clerk, "ADDIZIONALE", "industriale", territory="Sardegna") == "x" * 12


def test_a_national_value_is_the_default_whatever_zone_is_shown(admin):
    url = link("market_series", 2026, "CCR", zone="Centrale", month=date(2026, 1, 1))
    submit(admin, url, value0="0,7", unit="€/GJ", last_month="08/2026", source="ARERA")
    assert covered(admin, "CCR") == "vvvvvvvv????"


def test_a_price_in_the_wrong_unit_needs_confirming(admin):
    url, typed = link("market_series", 2026, "CMEM"), {"value0": "0,5", "unit": "€/GJ", "source": "ARERA"}
    assert "Controlla l’unità" in said(submit(admin, url, **typed))
    assert in_force("CMEM", NOVEMBER) is None
    assert submit(admin, url, **typed, checked=True).status_code == 302


def test_brackets_are_typed_by_their_upper_ends(admin):
    url = link("market_series", 2026, "ADDIZIONALE", zone="Sardegna", user_class="industriale")
    typed = {"source": "Regione", "value0": "0,01", "value1": "0,02"}
    assert "Indica dove finisce" in said(submit(admin, url, **typed))
    assert "Manca il valore" in said(submit(admin, url, **typed, up_to0="120", up_to1="480", up_to2="900"))
    submit(admin, url, **typed, up_to0="120", up_to1="480")
    schedule = in_force("ADDIZIONALE", date(2026, 1, 1), "Sardegna", "industriale")
    assert [bracket[:2] for bracket in schedule.brackets] == [(0, 120), (120, 480)]
    assert "mancano gli scaglioni più alti" in said(admin.get(url))


def test_displacing_part_of_a_confirmed_period_needs_a_reason(admin):
    admin.post(link("market_confirmations", 2026), {"value": in_force("RE", OCTOBER).id})
    url, typed = link("market_series", 2026, "RE", month=OCTOBER), {"value0": "0,03", "source": "ARERA"}
    assert "indica il motivo" in said(submit(admin, url, **typed))
    whole_year = in_force("RE", OCTOBER)
    submit(admin, url, **typed, reason="aggiornamento trimestrale")
    assert (in_force("RE", OCTOBER).brackets[0].value, in_force("RE", NOVEMBER)) == (Decimal("0.03"), whole_year)
    assert "torna a valere ovunque" in said(admin.get(link("edit_market_value", 2026, whole_year.id)))


def test_a_value_is_corrected_and_withdrawn(admin):
    url = link("edit_market_value", 2026, in_force("CMEM", OCTOBER).id)
    submit(admin, url, value0="21", unit="€/GJ", reason="refuso")
    corrected = in_force("CMEM", OCTOBER)
    assert (corrected.brackets[0].value, corrected.to_verify) == (21, False)
    submit(admin, url, withdraw="", reason="non ancora pubblicato")
    assert in_force("CMEM", OCTOBER) is None


def test_every_series_opens_and_a_shipped_value_sent_back_changes_nothing(admin):
    count = MarketValue.objects.count()
    for value in MarketValue.objects.filter(series__in=["ACCISA", "CE", "QT", "IVA_CALORE"]).distinct("series"):
        assert submit(admin, link("edit_market_value", 2026, value.pk)).status_code == 302
    assert MarketValue.objects.count() == count
    assert {admin.get(link("market_series", 2026, code)).status_code for code in SERIES} == {200}


def test_values_are_confirmed_singly_or_all_together_and_a_confirmation_is_revoked(operator, login):
    put(volume())
    admin, url, cmem = login("administrator"), link("market_confirmations", 2026), in_force("CMEM", OCTOBER).id
    assert "Scegli almeno un valore" in said(admin.post(url, {"value": "x"}))
    assert "ricontrolla" in said(admin.post(url, {"value": [cmem, 10**15]}))
    admin.post(url, {"value": cmem})
    assert covered(admin, "CMEM") == "?????????vxx"
    admin.post(url, {"all": " ".join(str(schedule.id) for schedule in admin.get(url).context["schedules"])})
    assert not second_hand_values(2026, confirmed=False).exists()
    assert "indica il motivo" in said(admin.post(f"{url}?confirmed=1", {"value": cmem}))
    admin.post(f"{url}?confirmed=1", {"value": cmem, "reason": "confronto sbagliato"})
    cell = login("clerk").get(link("cell", VAT, 2026, network="R1", category="DOM", month=OCTOBER))
    assert said(cell).count("da verificare") == 1


def test_a_clerk_reads_and_is_told_whom_to_ask(operator, login):
    clerk, url = login("clerk"), link("market_series", 2026, "CMEM")
    assert "li inserisce un amministratore" in said(clerk.get(url))
    assert [clerk.post(path).status_code for path in (url, link("market_confirmations", 2026))] == [403, 403]
