import io
from decimal import Decimal

import pytest
from django.core.management import call_command

from registers.documents.models import Attachment
from registers.files.store import path_of
from registers.ledger.models import Entry
from registers.masterdata.models import Network, Territory
from registers.recording import rehearsal
from registers.refusals import Refused
from registers.volumes.models import Volume
from tariffs.imports.blanks import blank_csv
from tariffs.imports.catalogue import tables
from tariffs.market.models import MarketValue
from tariffs.results.years import stored_year
from tariffs.rules.models import DeclaredPrice
from tests.support.imports import HEADER, VALUES_HEADER, imported, refusal, saved, text_file, workbook
from tests.support.register import EXAMPLE, OTHER_VAT, VAT, example_facts, network, put, small_operator, volume

pytestmark = pytest.mark.django_db

OCTOBER_ROW = f"{HEADER}R1;DOM;2026-10;200;12000\n"


def import_files(*arguments):
    out = io.StringIO()
    call_command("import_files", *map(str, arguments), stdout=out, stderr=out)
    return out.getvalue()


def test_the_example_imports_in_any_order_and_again_changes_nothing():
    files = sorted(EXAMPLE.glob("*.csv"), reverse=True)
    assert "Calore e ricavi: nuovi 272, invariati 0, modificati 0" in import_files(*files)
    with rehearsal(example_facts()) as outcome:
        assert set(outcome.counts()) == {"unchanged"}
    year = stored_year(VAT, 2025)
    assert year.summary.complete
    assert not year.updating
    entries = Entry.objects.count()
    assert "Nulla è cambiato." in import_files(*files)
    assert Entry.objects.count() == entries
    kept = Attachment.objects.current(VAT).get(name="volumi.csv")
    assert path_of(kept.sha256).read_bytes() == (EXAMPLE / "volumi.csv").read_bytes()


def test_a_change_needs_a_reason_and_a_dry_run_shows_it_without_storing(operator, tmp_path):
    put(volume(heat="100"))
    file = tmp_path / "ottobre.csv"
    file.write_text(OCTOBER_ROW)
    entries = Entry.objects.count()
    said = import_files("--dry-run", file)
    assert "calore (MWh) 100 → 200" in said
    assert "13.548,42\u00a0€ → 27.096,85\u00a0€" in said
    with pytest.raises(Refused, match=r"ottobre\.csv, riga 2: Cambia un valore(.|\n)*--reason"):
        import_files(file)
    assert Entry.objects.count() == entries
    import_files("--reason", "Lettura corretta", file)
    assert stored_year(VAT, 2026).summary.totals.cap_eur == Decimal("27096.85")


def test_every_error_of_every_file_is_told_in_the_users_words_and_nothing_is_stored(operator):
    good = text_file(OCTOBER_ROW, "buono.csv")
    bad = text_file(
        "Codice rete;Categoria;Periodo;Calore (MWh);Ricavi €\nR1;DOM;2026-13;;#N/D\nR9;DOM;2026-09;1;100\n"
        "R1;TER;2026-09;1;cento\nR1;DOM;2026-10;201;12000\n"
    )
    places = [problem.partition(": ")[0] for problem in refusal(good, bad, text_file("", "vuoto.csv"))]
    assert places == [
        "volumi.csv, riga 2, colonna «Calore (MWh)»",
        "volumi.csv, riga 2, colonna «Periodo»",
        "volumi.csv, riga 2, colonna «Ricavi €»",
        "volumi.csv, riga 3, colonna «Codice rete»",
        "volumi.csv, riga 4, colonna «Ricavi €»",
        "volumi.csv, riga 5",
        "vuoto.csv",
    ]
    assert not Volume.objects.exists()


def test_tables_and_invoices_come_in_one_command(shared):
    said = import_files(shared / "fatturapa" / "made" / "ade_style_download.zip", EXAMPLE / "esercenti.csv")
    assert "ade_style_download.zip: documenti nuovi 4" in said


def test_a_file_that_is_not_there_is_named(tmp_path):
    with pytest.raises(Refused, match=r"manca\.csv: Il file non esiste"):
        import_files(tmp_path / "manca.csv")


def test_the_operator_may_be_left_out_only_where_there_is_no_doubt():
    rows = text_file(OCTOBER_ROW)
    assert "importa anche la tabella «esercenti»" in refusal(rows)[0]
    small_operator()
    small_operator(OTHER_VAT)
    assert "--operator" in refusal(rows)[0]
    imported(rows, operator=OTHER_VAT)
    assert list(Volume.objects.values_list("operator", flat=True)) == [OTHER_VAT]
    own = text_file(f"P. IVA;{HEADER}{VAT};R1;DOM;2026-10;1;1\n")
    assert f"è dell’esercente {VAT}" in refusal(own, operator=OTHER_VAT)[0]
    imported(own)
    assert Volume.objects.current(VAT).count() == 1


def test_a_code_that_became_a_number_is_not_taken_for_another(operator):
    put(network("0017"), network("17"))
    book = workbook(V=[HEADER.strip().split(";"), [17, "DOM", "2026-10", 1, 1]])
    assert "se è il codice «0017», scrivilo come testo" in refusal(saved(book))[0]


def test_brackets_make_one_schedule_with_no_gap():
    row = "ug2,,,2025-01,2025-12,{},{},{},euro/smc,Delibera\n"
    assert "lasciano un vuoto" in refusal(text_file(VALUES_HEADER + row.format(0, 120, 0) + row.format(121, "", 1)))[0]
    imported(text_file(VALUES_HEADER + row.format(120, "", "0.05") + row.format(0, 120, 0)))
    value = MarketValue.objects.current(None).get(source="Delibera")
    assert (value.unit, [item.value for item in value.schedule().brackets]) == ("€/Smc", [0, Decimal("0.05")])


def test_a_territory_serves_the_networks_and_prices_imported_with_it(operator):
    prices = "rete;mese;prezzo;valore;unita;fonte\nR2;gen-26;pellet;371;{};Camera di Commercio\n"
    files = [
        text_file("rete;nome;territorio;area;esclusa;dal\nR2;Valle;valle nuova;Non metanizzata;;gen-26\n"),
        text_file("territorio;regione;ambito;zona_accisa\nValle Nuova;Piemonte;NORD-OCCIDENTALE;ordinaria\n"),
    ]
    assert "si dichiara in €/t" in refusal(text_file(prices.format("€/GJ")), *files)[0]
    imported(text_file(prices.format("€/t")), *files)
    assert Network.objects.current(VAT).get(code="R2").territory == Territory.objects.latest("id").name
    assert Territory.objects.latest("id").gas_area == "Nord occidentale"
    assert DeclaredPrice.objects.current(VAT).get().value == 371


def test_a_workbook_with_an_operators_data_never_becomes_shared_evidence(operator):
    book = workbook(
        Valori=[VALUES_HEADER.strip().split(","), ["CMEM", "", "", "2026-11", "2026-11", "", "", 25, "€/GJ", "ARERA"]],
        Volumi=[HEADER.strip().split(";"), ["R1", "DOM", "2026-10", 1, 987654]],
    )
    upload = saved(book)
    imported(upload)
    assert Attachment.objects.current(VAT).get().sha256 == upload.sha256
    extract = path_of(Attachment.objects.current(None).get().sha256).read_text("utf-8")
    assert "CMEM" in extract
    assert "987654" not in extract


def test_both_halves_of_a_wide_pair_are_kept_as_evidence(operator):
    text = "rete;categoria;ott-26\nR1;DOM;{}\n"
    imported(text_file(text.format(100), "calore_mwh.csv"), text_file(text.format(12000), "ricavi.csv"))
    assert {row.name for row in Attachment.objects.current(VAT)} == {"calore_mwh.csv", "ricavi.csv"}


@pytest.mark.parametrize("name", tables())
def test_each_template_is_known_for_its_own_table(name, operator):
    said = refusal(text_file(blank_csv(tables()[name]).decode()))
    assert f"Avviso: volumi.csv: La tabella «{name}» ha l’intestazione ma nessuna riga." in said


def test_a_wide_file_may_correct_the_heat_alone(operator):
    put(volume("100", "12000"))
    heat = text_file("rete;categoria;grandezza;ott-26\nR1;DOM;calore_mwh;110\n")
    assert "indica il motivo" in refusal(heat)[0]
    assert "l’altro valore resta" in str(imported(heat, reason="Lettura corretta").notices[0])
    assert list(Volume.objects.current(VAT).values_list("heat_mwh", "revenue_eur")) == [(110, 12000)]


@pytest.mark.parametrize("options", [(), ("--dry-run",)])
def test_an_ambiguous_number_names_the_option_that_settles_it(operator, tmp_path, options):
    (tmp_path / "v.csv").write_text(f"{HEADER}R1;DOM;2026-07;1.234;150000\n")
    with pytest.raises(Refused, match="--decimal comma"):
        import_files(*options, tmp_path / "v.csv")
