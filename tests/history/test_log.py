from decimal import Decimal

import pytest
from django.urls import reverse

from registers.access.models import AccessEvent
from registers.ledger.models import Entry, fact_models
from registers.volumes.models import Volume
from reporting.history.effects import Move, effect_of
from tariffs.contracts.models import GrantedCoefficient
from tests.support.register import OTHER_VAT, VAT, market_value, put, small_operator, volume

D = Decimal


@pytest.fixture
def correction(operator):
    put(volume("100"))
    return put(volume("110"), reason="Lettura <b>corretta</b>", author="addetta@example.org").entries[0]


def test_the_effect_is_the_entrys_own_whatever_came_after(correction):
    [cmem] = put(market_value("CMEM", "10", "€/GJ"), reason="prova").entries
    assert effect_of(VAT, correction) == effect_of(VAT, correction) == [Move(2026, "VR", D("13548.42"), D("14903.27"))]
    [move] = effect_of(VAT, cmem)
    assert (move.before_eur, move.difference_eur < 0) == (D("14903.27"), True)


def test_a_granted_coefficient_moves_the_safeguard_cap(example):
    granted = GrantedCoefficient(operator_id=VAT, network="R01", year=2026, coefficient=D("0.95"), decision="Prova")
    [move] = effect_of(VAT, put(granted).entries[0])
    assert (move.symbol, move.before_eur, move.difference_eur > 0) == ("VS", D("18132481.74"), True)


def test_a_figures_history_gives_who_why_before_and_after(correction, login):
    client = login("auditor")
    assert "+1.354,85" in client.get(reverse("entry_effect", args=[VAT, correction.pk])).text
    for url in (
        reverse("history", args=[VAT, "registers.volume", Volume.objects.first().pk]),
        reverse("entry", args=[VAT, correction.pk]),
    ):
        page = client.get(url).text
        for expected in (
            "addetta@example.org",
            "Lettura &lt;b&gt;corretta",
            "<del>100</del> → <strong>110</strong>",
            "+1.354,85",
        ):
            assert expected in page


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("text=ADDETTA", 1),
        ("with_reason=on", 1),
        ("table=registers.volume", 2),
        ("until=2001-01-01", 0),
        ("since=x&text=%00", 0),
        ("page=99", 5),
    ],
)
def test_the_log_filters(correction, login, query, found):
    assert len(login("auditor").get(f"{reverse('log', args=[VAT])}?{query}").context["rows"]) == found


def test_every_kind_of_row_can_be_shown(example, login):
    client = login("auditor")
    for entry in Entry.objects.all():
        for table in entry.content:
            row = fact_models()[table].objects.filter(entry=entry).order_by("id").first()
            assert row in [
                r.fact
                for r in client.get(reverse("entry", args=[VAT, entry.pk]), {"table": table}).context["revisions"]
            ]


def test_another_operators_entries_and_events_stay_hidden(correction, login):
    small_operator(OTHER_VAT)
    client = login("auditor", OTHER_VAT)
    AccessEvent.objects.create(kind="download", author="addetta@example.org", operator_id=VAT, detail="registro.pdf")
    AccessEvent.objects.create(kind="login", author="addetta@example.org")
    AccessEvent.objects.create(kind="login", author="auditor@example.org", operator_id=OTHER_VAT)
    row = ["registers.volume", Volume.objects.first().pk]
    for name, arguments in [
        ("entry", [OTHER_VAT, correction.pk]),
        ("shared_entry", [correction.pk]),
        ("history", [OTHER_VAT, *row]),
        ("shared_history", row),
    ]:
        assert client.get(reverse(name, args=arguments)).status_code == 404
    events = client.get(reverse("access_log", args=[OTHER_VAT])).context["page"]
    assert {event.author for event in events} == {"auditor@example.org"}
