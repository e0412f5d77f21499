import hashlib
from datetime import UTC, date, datetime
from decimal import Decimal
from unittest import mock

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from registers.access.models import AccessEvent
from registers.documents.models import Attachment
from registers.documents.retention import retention_date
from registers.evidence import attaching
from registers.files.store import Upload, path_of
from registers.ledger.chain import head
from registers.masterdata.models import Network, Production
from registers.refusals import Refused
from tariffs.market.models import MarketValue
from tests.support.register import OTHER_VAT, VAT, market_value, put, small_operator, volume

pytestmark = pytest.mark.usefixtures("operator")

CONTENT = b"<script>alert(1)</script>"
DIGEST = hashlib.sha256(CONTENT).hexdigest()


def stored(fact, upload=None):
    fact.upload = upload
    put(fact, reason="prova")
    return fact


def send(client, route, *arguments, name="verbale.html", content=CONTENT, **form):
    return client.post(reverse(route, args=arguments), {"file": SimpleUploadedFile(name, content), **form})


def names(rows):
    return sorted(row.name for row in rows)


def test_a_document_follows_its_value_across_revisions_beside_the_file_it_came_from(login):
    first = stored(volume(), Upload("volumi.csv", b"1"))
    other = stored(volume(category="TER"))
    send(login("clerk"), "attach", VAT, first.table(), first.pk, note="lettura")
    entry = head(VAT)
    second = stored(first.revised(heat_mwh=Decimal(101)))
    assert names(attaching.attachments_of(second)) == ["verbale.html", "volumi.csv"]
    assert names(attaching.attachments_of(other)) == []
    assert (entry.action, entry.author) == ("evidence", "clerk@example.org")
    assert path_of(DIGEST).read_bytes() == CONTENT


def test_the_list_by_year_holds_what_is_attached_to_the_year_to_its_values_and_what_was_imported(login):
    client, row = login("clerk"), stored(volume(), Upload("volumi.csv", b"1"))
    send(client, "attach", VAT, row.table(), row.pk, name="lettura.pdf")
    send(client, "attach_to_year", VAT, name="<b>bilancio.pdf", year=2025)
    listed = {year: client.get(reverse("documents", args=[VAT]), {"year": year}) for year in (2025, 2026, "x\0")}
    assert names(listed[2026].context["page"]) == ["lettura.pdf", "volumi.csv"]
    assert "&lt;b&gt;bilancio.pdf" in listed[2025].text
    assert f"31/12/{retention_date(VAT, 2025).year}" in listed[2025].text
    assert len(listed["x\0"].context["page"]) == 3


def test_a_form_sent_twice_attaches_once(login):
    client = login("clerk")
    assert [send(client, "attach_to_year", VAT, year=2026).status_code for _ in range(2)] == [302, 302]
    assert Attachment.objects.count() == 1


def test_a_file_too_large_or_empty_is_refused_and_leaves_nothing(login, monkeypatch, settings):
    monkeypatch.setattr(attaching, "MAX_MEGABYTES", 3)
    client = login("clerk")
    assert (
        "supera il limite di 3 MB" in send(client, "attach_to_year", VAT, content=bytes(3 * 2**20 + 1), year=2026).text
    )
    assert "file" in send(client, "attach_to_year", VAT, content=b"", year=2026).context["form"].errors
    assert not Attachment.objects.exists()
    assert not settings.DOCUMENTS_DIR.exists()
    send(client, "attach_to_year", VAT, content=bytes(3 * 2**20), year=2026)
    assert path_of(Attachment.objects.get().sha256).stat().st_size == 3 * 2**20


def test_a_document_that_cannot_be_written_is_not_recorded(settings):
    settings.DOCUMENTS_DIR.write_text("a file where the folder should be")
    with pytest.raises(Refused, match="Impossibile conservare"):
        attaching.attach(VAT, Upload("a.pdf", CONTENT), author="prova", year=2026)
    assert not Attachment.objects.exists()


def test_a_document_is_a_logged_download_and_its_hash_opens_nothing_elsewhere(login):
    attaching.attach(VAT, Upload('ver"bale\n.html', CONTENT), author="prova", year=2026)
    response = login("auditor").get(reverse("document", args=[VAT, DIGEST]))
    assert response.getvalue() == CONTENT
    assert response["Content-Disposition"] == 'attachment; filename="ver_bale_.html"'
    assert AccessEvent.objects.filter(kind="download", author="auditor@example.org", operator=VAT).count() == 1
    stranger = login("manager", small_operator(OTHER_VAT))
    for route, arguments in (("document", [VAT]), ("document", [OTHER_VAT]), ("shared_document", [])):
        assert stranger.get(reverse(route, args=[*arguments, DIGEST])).status_code == 404


def test_a_market_values_document_is_for_every_operator_unless_it_also_holds_one_operators_figures(login):
    row = MarketValue.objects.first()
    send(login("administrator"), "shared_attach", row.table(), row.pk)
    mixed = Upload("tutto.xlsx", b"valori e volumi")
    stored(market_value("CMEM", "15", "€/GJ", date(2026, 11, 1)), mixed)
    stored(volume(), mixed)
    stranger = login("clerk", small_operator(OTHER_VAT))
    assert stranger.get(reverse("shared_document", args=[DIGEST])).getvalue() == CONTENT
    assert stranger.get(reverse("shared_document", args=[mixed.sha256])).status_code == 403


def test_a_swapped_file_is_not_handed_out(login):
    attachment = attaching.attach(VAT, Upload("a.pdf", CONTENT), author="prova", year=2026)
    path_of(DIGEST).write_bytes(b"altro")
    assert "non corrisponde" in login("auditor").get(attachment.get_absolute_url()).text


def test_a_document_is_withdrawn_with_a_reason_and_an_imported_file_never(login):
    client = login("clerk")
    stored(volume(), Upload("volumi.csv", b"1"))
    attaching.attach(VAT, Upload("a.pdf", CONTENT), author="prova", year=2026)
    imported, attached = (reverse("withdraw_document", args=[VAT, row.pk]) for row in Attachment.objects.order_by("id"))
    assert "reason" in client.post(attached).context["form"].errors
    assert "non si può togliere" in client.post(imported, {"reason": "errore"}).text
    client.post(attached, {"reason": "errore"})
    assert names(attaching.documents(VAT)) == ["volumi.csv"]
    assert path_of(DIGEST).exists()


def test_retention_runs_ten_years_from_the_last_entry_for_the_year():
    def on(moment, fact):
        with mock.patch("django.utils.timezone.now", return_value=moment):
            stored(fact)
        return [retention_date(VAT, year) for year in (2026, 2027)]

    def until(*years):
        return [year and date(year, 12, 31) for year in years]

    # Half past eleven in UTC is already the new year in Italy.
    assert on(datetime(2080, 12, 31, 23, 30, tzinfo=UTC), volume()) == until(2091, None)
    assert on(datetime(2082, 1, 5, tzinfo=UTC), volume(month=date(2027, 1, 1))) == until(2091, 2092)
    production = Production.objects.get().revised(gas_mwh=Decimal(1))
    assert on(datetime(2083, 1, 5, tzinfo=UTC), production) == until(2093, 2092)
    assert on(datetime(2084, 1, 5, tzinfo=UTC), Network.objects.get().revised(name="Nuovo")) == until(2094, 2094)
    assert retention_date(VAT, 2026, datetime(2082, 6, 1, tzinfo=UTC)) == date(2091, 12, 31)
