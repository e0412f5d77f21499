"""What rests on part of the figures, on an estimate or on provisional rules says so wherever it shows."""

from datetime import date
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from registers.ledger import chain
from registers.months import months_of
from registers.pages.parameters import link
from reporting.alerts.events import EVENTS
from reporting.alerts.models import Kind
from reporting.history.effects import effect_of
from tests.support.imports import HEADER
from tests.support.pages import said
from tests.support.register import OCTOBER, VAT, network, production, put, volume

GREEN = 'state-good">entro il vincolo'
NEXT_YEAR = date(2027, 1, 1)


def previewed(client, rows):
    upload = SimpleUploadedFile("volumi.csv", (HEADER + rows).encode())
    return client.post(link("imports", VAT), {"uploads": [upload]}, follow=True)


def test_a_network_with_no_figures_leaves_the_year_partial_and_not_green(operator, login):
    put(*(volume(revenue="100", month=month) for month in months_of(2026)[:11]))  # November is estimated
    client, addresses = login("auditor"), [link("home", VAT, 2026), link("excess", VAT, 2026), link("audit", VAT)]
    for page in map(client.get, addresses):
        assert (GREEN in page.text, "entro il vincolo stima parziale" in said(page)) == (True, True)
    put(network("R2"), production("R2"))
    for page in map(client.get, addresses):
        assert 'state-neutral">entro il vincolo' in page.text
    assert GREEN not in page.text


def test_a_preview_estimates_what_lacks_a_value_and_puts_no_amount_on_what_cannot_be(operator, login):
    put(volume())
    client = login("clerk")
    page = previewed(client, "R1;DOM;2026-11;100;12000\n")
    assert "13.548,42 € ≈ 27.097 € da " in said(page)
    assert "≈ +13.548 € ≈ 3.097 € entro il vincolo stima parziale" in said(page)
    assert "(stima)" in list(page.context["preview"].sentences())[-1]

    put(network("R2", valid_from=OCTOBER))  # with no production
    text = said(previewed(client, "R2;DOM;2026-10;100;12000\n"))
    assert "13.548,42 € 13.548,42 € vincolo incompleto – – esito da decidere" in text


def test_a_provisional_year_is_previewed_logged_watched_and_never_offered_as_a_bundle(operator, login):
    put(production(year=2026))
    client = login("clerk")
    assert "2027 regole provvisorie – ≈" in said(previewed(client, "R1;DOM;2027-01;100;12000\n"))
    put(volume(month=NEXT_YEAR))
    assert [(move.year, move.symbol, move.after_eur) for move in effect_of(VAT, chain.head(VAT))] == [
        (2027, "R", Decimal(12000))
    ]
    assert [event.key for event in EVENTS[Kind.MISSING](VAT, date(2027, 3, 20))] == ["2027-02"]
    text = said(client.get(link("audit", VAT)))
    assert ("regole provvisorie" in text, "Fascicolo 2027" in text) == (True, False)
