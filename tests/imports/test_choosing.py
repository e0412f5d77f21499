"""The user says once what their export means, and it is remembered."""

from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from registers.imports.models import Alias, ColumnMapping
from registers.masterdata.models import OperatorProfile, Territory
from registers.volumes.models import Volume
from reporting.verification.register import verify_register
from tariffs.results.years import stored_year
from tests.support.api import done, named_file, program
from tests.support.browser import accessibility_violations, follow, log_in
from tests.support.imports import HEADER, imported, saved, text_file, workbook
from tests.support.register import VAT, category, make_user, network, production, put

EXPORT = (
    "Estrazione bollette\nIntestatario;Zona;Classe;Per.;En. term.;Val. netto\n"
    + "".join(
        f"{name};Centrale Piano;{use};{month:02}/2025;{kwh};{euros}\n"
        for month in range(1, 13)
        for name, use, kwh, euros in (
            ("Rossi", "Domestici", "40.000", "4.000,50"),
            ("Bianchi", "dom", "60.000", "6.000"),
        )
    )
    + "Totale;;;;1.200.000;120.006,00\n"
)


def test_a_clerk_goes_from_an_export_by_customer_to_a_computed_year(page):
    profile = OperatorProfile(operator_id=VAT, name="Calore di Prova S.r.l.", power_mw=Decimal(80))
    since = network().valid_from.replace(year=2025)
    networks = [network("1201", name="Città del Piano", valid_from=since), network("1202", name="Borgo Collina")]
    put(profile, *networks, category(), production("1201", 2024))
    log_in(page, make_user("clerk").email)
    page.goto(reverse("imports", args=[VAT]))
    page.set_input_files(
        "input[type=file]", {"name": "bollette.csv", "mimeType": "text/csv", "buffer": EXPORT.encode()}
    )
    follow(page, "button", "Mostra l’anteprima")
    follow(page, "link", "Indica le colonne")
    for label, heading in {
        "Rete": "Zona",
        "Categoria": "Classe",
        "Mese": "Per.",
        "Calore": "En. term.",
        "Unità di «Calore»": "kWh",
        "Ricavi": "Val. netto",
    }.items():
        page.get_by_label(label, exact=True).select_option(heading)
    assert accessibility_violations(page) == []
    follow(page, "button", "Usa queste colonne")
    expect(page.get_by_text("è la rete 1201 · Città del Piano?")).to_have_count(1)
    assert accessibility_violations(page) == []
    follow(page, "button", "Registra le risposte")
    expect(
        page.get_by_text("24 righe che differiscono per cliente, contatore o altro sono sommate in 12")
    ).to_be_visible()
    follow(page, "button", "Conferma e registra")
    page.goto(reverse("year", args=[VAT, 2025]))
    expect(page.get_by_text("120.006,00").first).to_be_visible(timeout=30_000)
    summary = stored_year(VAT, 2025).summary
    assert summary.complete
    assert summary.totals.heat_mwh == 1200
    assert imported(text_file(EXPORT)).totals == {"unchanged": 12}


def previewed(client, upload, route="imports", args=(VAT,)):
    file = SimpleUploadedFile(upload.name, upload.content)
    return client.post(reverse(route, args=args), {"uploads": file}, follow=True).request["PATH_INFO"]


def test_a_choice_can_be_changed_and_a_sheet_left_unread(operator, login):
    client = login("clerk")
    sales = [["Uso", "Mese", "kWh", "Imponibile", "Quota calore"], ["DOM", "2026-10", 1000, 150, 120]]
    upload = saved(workbook(Vendite=sales, Riepilogo=[HEADER.split(";")[:3], ["R1", "DOM", "2026-10"]]))
    preview = previewed(client, upload)
    assert [sheet.needs_choice for sheet in client.get(preview).context["preview"].result.sheets] == [True, True]
    form = client.get(f"{preview}colonne/0/").context["form"]
    chosen = {name: form[name].value() or "" for name in form.fields}
    assert (chosen["ricavi_eur"], chosen["calore_mwh_unit"]) == ("Imponibile", "kWh")
    client.post(f"{preview}colonne/0/", chosen)
    client.post(f"{preview}colonne/1/?table=nessuna", {"name": "Riepilogo"})
    stored = client.get(f"{preview}colonne/0/").context["stored"]
    client.post(f"{preview}colonne/0/", {**chosen, "ricavi_eur": "Quota calore", "seen": stored.pk})
    assert ColumnMapping.objects.current(VAT).count() == 2
    imported(upload)
    assert Volume.objects.values_list("network", "heat_mwh", "revenue_eur").get() == ("R1", 1, 120)


def test_an_answer_can_be_taken_back(operator, login):
    client = login("clerk")
    preview = previewed(client, text_file(f"{HEADER}Nord;DOM;2026-10;1;120\n"))
    for meaning, problems in (("R1", 0), ("", 1)):
        shown = client.post(f"{preview}voci/", {"column": "rete", "written": "Nord", "meaning": meaning}, follow=True)
        assert len(shown.context["preview"].result.problems) == problems
    assert not Alias.objects.current(VAT).exists()


def test_an_administrator_maps_a_shared_table(db, login):
    client = login("administrator")
    upload = text_file("A;B;C;D\nIsola;Toscana;Centrale;Nord\n")
    preview = previewed(client, upload, "shared_imports", ())
    chosen = {"name": "Elenco", "territorio": "A", "regione": "B", "ambito": "C", "zona_accisa": "D"}
    client.post(f"{preview}colonne/0/?table=territori", chosen)
    imported(upload)
    assert Territory.objects.current(None).get(name="Isola").region == "Toscana"
    assert verify_register().ok


def test_a_program_sees_what_is_needed_and_records_it(operator):
    clerk, own = program("clerk"), f"operators/{VAT}"
    file = named_file("v.csv", b"Zona;Uso;Mese;kWh;Imponibile\nNord;DOM;2026-10;1000;120\n")
    preview = f"{own}/imports/{done(clerk.upload(f'{own}/imports', files=[file]))['id']}/preview"
    [sheet] = done(clerk.get(preview))["sheets"]
    assert (sheet["table"], sheet["missing"], sheet["others"]) == ("volumi", ["rete"], ["Zona"])
    headings = {"rete": "Zona", **{column["name"]: column["heading"] for column in sheet["columns"]}}
    done(clerk.post(f"{own}/column-mappings", {"rows": [{"name": "G", "table_name": "volumi", "headings": headings}]}))
    [word] = done(clerk.get(preview))["words"]
    answer = {"column": word["column"], "written": word["written"], "meaning": word["suggested"]}
    done(clerk.post(f"{own}/aliases", {"rows": [answer]}))
    assert done(clerk.get(preview))["problems"] == []
