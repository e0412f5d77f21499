import io
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from registers.access.models import Grant
from registers.ledger.models import Entry, Operator
from registers.volumes.models import Volume
from tariffs.imports import staging
from tariffs.imports.models import StagedImport
from tariffs.market.loading import load_market
from tariffs.results.years import stored_year
from tests.support.browser import accessibility_violations, log_in
from tests.support.imports import HEADER, VALUES_HEADER, read, saved, text_file
from tests.support.register import OTHER_VAT, VAT, make_user, put, small_operator, volume

ROWS = f"{HEADER}R1;DOM;2026-10;200;12000\nR1;TER;2026-10;10;1000\n"
CMEM = f"{VALUES_HEADER}CMEM,,,2026-10,2026-10,,,30,€/GJ,ARERA\n"


def drop(client, *texts, vat=VAT):
    files = [SimpleUploadedFile(f"file{number}.csv", text.encode()) for number, text in enumerate(texts)]
    return client.post(
        reverse("imports", args=[vat]) if vat else reverse("shared_imports"), {"uploads": files}, follow=True
    )


def confirm(client, shown, **fields):
    sent = {"previewed": shown.context["preview"].result.fingerprint, **fields}
    return client.post(shown.request["PATH_INFO"], sent, follow=True)


def test_a_clerk_drops_a_file_sees_its_effect_and_confirms_with_a_reason(page):
    small_operator()
    put(volume("100"))
    log_in(page, make_user("clerk").email)
    page.goto(reverse("imports", args=[VAT]))
    assert accessibility_violations(page) == []
    dragged = page.evaluate_handle(
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'ottobre.csv')); return d }", ROWS
    )
    page.dispatch_event("[data-dropzone]", "drop", {"dataTransfer": dragged})
    expect(page.get_by_role("row", name="2026").first).to_contain_text("+14.787,45", timeout=30_000)
    assert accessibility_violations(page) == []
    page.get_by_label("Motivo").fill("Letture di ottobre")
    page.get_by_role("button", name="Conferma e registra").click()
    expect(page.get_by_role("status")).to_contain_text("nuovi 1, invariati 0, modificati 1", timeout=30_000)
    assert stored_year(VAT, 2026).summary.totals.cap_eur == Decimal("28335.87")


def test_a_colleagues_edit_after_the_preview_is_not_overwritten(operator, login):
    client = login("clerk")
    shown = drop(client, ROWS)
    put(volume("150"))
    again = confirm(client, shown, reason="Ottobre")
    assert "Il registro è cambiato dopo l’anteprima" in again.text
    assert again.context["preview"].changed[0].differences == [("calore (MWh)", "150", "200")]
    assert "indica il motivo" in confirm(client, again).text
    assert Volume.objects.count() == 1
    confirm(client, again, reason="Ottobre")
    assert "già stata confermata" in confirm(client, again, reason="Ottobre").text
    assert Volume.objects.count() == 3


def test_errors_are_listed_as_text_and_cannot_be_confirmed(operator, login):
    client = login("clerk")
    shown = drop(client, f"{ROWS}<b>R9</b>;DOM;2026-10;1;1\n")
    assert "La rete «&lt;b&gt;R9&lt;/b&gt;» non è nel registro" in shown.text
    result = shown.context["preview"].result
    assert (result.outcome.counts(), result.rejected) == ({"new": 2}, 1)
    assert "Conferma e registra" not in shown.text
    assert confirm(client, shown).status_code == 200
    confirm(client, shown, discard="")
    assert StagedImport.objects.get().status == "discarded"
    assert not Volume.objects.exists()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CMEM, "li importa un amministratore"),
        (f"partita_iva;{HEADER}{OTHER_VAT};R1;DOM;2026-10;1;1\n", "non si possono importare"),
        ("partita_iva;ragione_sociale;potenza_convenzionale_mw\n00743110157;Altro;1\n", "non si possono importare"),
    ],
)
def test_a_clerk_writes_only_to_the_routes_operator(operator, login, text, expected):
    small_operator(OTHER_VAT)
    put(volume("4242", vat=OTHER_VAT))
    client = login("clerk")
    entries, shown = Entry.objects.count(), drop(client, text)
    assert expected in shown.text
    assert shown.context["preview"].result.outcome.changes == []
    confirm(client, shown, reason="Prova")
    assert (Entry.objects.count(), Operator.objects.count()) == (entries, 2)


def test_another_operators_preview_is_not_found(operator, login):
    theirs = staging.stage([text_file(ROWS)], small_operator(OTHER_VAT), author="altro@example.org")
    assert login("clerk").get(reverse("import_preview", args=[VAT, theirs.pk])).status_code == 404


def test_an_administrator_sees_the_effect_only_on_registers_that_they_may_read(operator, client):
    small_operator(OTHER_VAT)
    put(volume(), volume(vat=OTHER_VAT))
    user = make_user("administrator")
    client.force_login(user)
    assert "non si possono importare" in drop(client, f"partita_iva;{HEADER}{VAT};R1;DOM;2026-10;1;1\n", vat=None).text
    assert drop(client, CMEM, vat=None).context["preview"].effects == []
    put(Grant(operator_id=VAT, user=user, email=user.email, role="auditor"))
    [effect] = drop(client, CMEM, vat=None).context["preview"].effects
    assert (effect.operator, effect.year) == (VAT, 2026)
    assert effect.cap_change_eur > 0


def test_files_never_confirmed_are_removed_after_a_week(operator, settings, django_capture_on_commit_callbacks):
    staged = staging.stage([text_file(ROWS)], VAT, author="prova@example.org")
    folder = settings.DATA_DIR / "staged" / staged.pk.hex
    for days, kept in ((6, True), (8, False)):
        with django_capture_on_commit_callbacks(execute=True):
            staging.discard_forgotten(staged.created_at + timedelta(days))
        assert folder.exists() == kept


def test_the_template_keeps_codes_as_text_and_imports_once_filled_in(operator, login):
    answer = login("clerk").get(reverse("import_template", args=["volumi", "xlsx"]))
    book = openpyxl.load_workbook(io.BytesIO(answer.getvalue()))
    assert book.active.column_dimensions["A"].number_format == "@"
    book.active.append(["0017", "DOM", "gen-25", 1.5, 180])
    assert read(saved(book)) == [("0017", "DOM", date(2025, 1, 1), Decimal("1.5"), 180)]


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("month", "answers", "expected"),
    [
        ("05/2024", {"price": "366", "with_vat": "yes"}, 300),
        ("05/2024", {"price": "366", "with_vat": "no"}, 366),
        ("05/2025", {"price": "330", "with_vat": "yes", "vat_percent": "10"}, 300),
        ("05/2025", {"price": "366", "with_vat": "yes"}, "indica l’aliquota"),
        ("05/2024", {"price": "366"}, "se il prezzo comprende l’IVA"),
        ("03/2024", {"price": "366", "with_vat": "no"}, 366),
    ],
)
def test_an_aiel_survey_is_recorded_without_vat(login, month, answers, expected):
    sent = {"first_month": month, "last_month": month, **answers}
    answer = login("administrator").post(reverse("pellet_survey"), sent)
    if isinstance(expected, str):
        assert expected in answer.text
    else:
        first = date(int(month[3:]), int(month[:2]), 1)
        assert load_market(first, first).get("PELLET", first).brackets[0].value == expected
