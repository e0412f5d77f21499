import base64
import io
import zipfile

import pytest
from django.core.management import call_command

from registers.files.store import path_of
from registers.imports.models import ColumnMapping
from registers.invoices.allocation.rebuilding import rebuild
from registers.invoices.issued.models import Invoice, InvoiceFile
from registers.invoices.mapping.models import PointRule
from registers.invoices.storing.models import ImportJob, StagedLine
from registers.invoices.storing.originals import original
from registers.ledger.position import Position
from registers.refusals import Refused
from registers.volumes.models import Volume
from reporting.verification.bundle import write_bundle
from reporting.verification.register import verify_register
from tests.support.database import without_triggers
from tests.support.invoices import (
    CUSTOMER,
    POINT,
    allocated,
    archive,
    charge,
    line_rule,
    load,
    point_rule,
    rejection,
    set_rules,
    signed,
    totals,
    usual_rules,
    xml,
)
from tests.support.register import VAT, put

VOLUMES = b"rete,categoria,mese,calore_mwh,ricavi_eur\nR1,DOM,2026-01,1,120\n"
LINES = """numero_fattura;data_fattura;tipo_documento;utenza;descrizione;quantita;unita;dal;al;importo_eur
1;10/02/2026;;TLR-1;Energia termica;1.000,5;kWh;01/01/2026;31/01/2026;100,00
2;10/02/2026;nota di credito;TLR-1;Energia termica;100;kWh;01/01/2026;31/01/2026;10,00
1;10/02/2026;;TLR-1;Quota fissa;1;mese;01/01/2026;31/01/2026;20,00
"""


@pytest.fixture
def run(operator, tmp_path):
    def import_files(files, *options):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        out = io.StringIO()
        call_command("import_files", *options, *(str(tmp_path / name) for name in files), stdout=out, stderr=out)
        return out.getvalue()

    usual_rules()
    return import_files


def test_invoices_come_with_tables_and_a_bad_member_does_not_stop_the_rest(run):
    files = {
        "a.zip": archive(xml(), ("rotta.xml", xml()[:300]), xml(number="2")),
        "b.p7m": signed(xml(number="3")),
        "c.xml": xml(number="4"),
        "scarto.xml": rejection("c.xml"),
        "volumi.csv": VOLUMES,
    }
    assert "documenti nuovi 2, non leggibili 1" in run(files, "--dry-run")
    assert not InvoiceFile.objects.exists()

    assert "rotta.xml: L’XML è troncato" in run(files)
    assert totals() == {"allocated": "360.00", "rejected": "120.00"}
    assert Volume.objects.count() == 1
    assert original(Invoice.objects.get(number="3")) == files["b.p7m"]

    head = Position.at(VAT).own
    assert "già presenti 2" in run(files)
    assert Position.at(VAT).own == head


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("b.xml", xml(number="2")[:300], "troncato"),
        ("b.zip", archive(xml())[:300], "zip è troncato"),
        ("b.zip", archive(("volumi.csv", VOLUMES)), "non contiene fatture"),
        ("b.csv", LINES.replace("20,00", "venti"), "riga 4, colonna «importo_eur»"),
        ("b.csv", LINES.replace("1;10/02/2026;;TLR-1;Quota", "1;11/02/2026;;TLR-1;Quota"), "un’altra data"),
        ("b.csv", LINES.replace("31/01/2026;10,00", ";10,00"), "riga 3, colonna «al»"),
    ],
    ids=["xml", "zip", "no invoice", "figure", "two dates", "half a period"],
)
def test_a_bad_file_refuses_the_whole_import(run, name, content, cause):
    with pytest.raises(Refused, match=cause):
        run({"a.xml": xml(), "volumi.csv": VOLUMES, name: content})
    assert not any(model.objects.exists() for model in (ImportJob, InvoiceFile, Volume))


def test_a_billing_table_gives_documents_that_the_e_invoice_replaces(run):
    run({"righe.csv": LINES})
    assert allocated() == {"2026-01 DOM": ("110.00", "900.5")}
    assert original(Invoice.objects.first()).read_text() == LINES
    assert not StagedLine.objects.exists()

    header, *rows = LINES.splitlines(keepends=True)
    assert "già presenti 2" in run({"righe.csv": header + "".join(reversed(rows))})
    assert "già presenti 1" in run({"a.xml": xml(charge("120.00", "1100"))})
    assert allocated() == {"2026-01 DOM": ("110.00", "1000")}


def test_an_export_with_its_own_headings_is_read_once_they_are_mapped(run):
    header = "Nr;Emessa;Impianto;Voce;Consumo;UM;Competenza;Netto;Agente"
    export = f"Estrazione\n{header}\n7;10/02/2026;TLR-1;Energia termica;1,5;MWh;gen-26;180,00;X\n"
    with pytest.raises(Refused):
        run({"export.csv": export})
    names = ("numero_fattura", "data_fattura", "utenza", "descrizione", "quantita", "unita", "mese", "importo_eur")
    put(ColumnMapping(operator_id=VAT, name="Gestionale", headings=dict(zip(names, header.split(";"), strict=False))))
    run({"export.csv": export})
    assert allocated() == {"2026-01 DOM": ("180.00", "1500")}


def test_supply_points_are_imported_and_versioned(run):
    load(xml())
    table = f"utenza;rete;categoria\n{POINT.lower()};R1;TER\n"
    run({"utenze.csv": table})
    rebuild(VAT)
    assert allocated().keys() == {"2026-01 TER"}
    assert "Nulla è cambiato" in run({"utenze.csv": table})
    with pytest.raises(Refused, match="motivo"):
        run({"utenze.csv": table.replace("TER", "DOM")})
    with pytest.raises(Refused, match="«R9» non è nel registro"):
        run({"utenze.csv": table.replace("R1", "R9")}, "--reason", "Prova")
    assert PointRule.objects.filter(code=POINT).count() == 1


def test_personal_data_stays_out_of_the_bundle(operator):
    set_rules(point_rule(POINT), line_rule(f"energia {CUSTOMER}"))
    load((f"{CUSTOMER}.xml", xml(charge(text=f"Energia {CUSTOMER}"))), rejection(f"{CUSTOMER} bis.xml"))
    stream = io.BytesIO()
    write_bundle(Position.at(VAT), 2026, stream)
    with zipfile.ZipFile(stream) as bundle:
        everything = b"".join(map(bundle.read, bundle.namelist())).lower()
        assert b'"allocated_eur": "120.00"' in bundle.read("invoices.json")
    assert InvoiceFile.objects.get().sha256.encode() in everything
    assert b"riservato" not in everything
    assert POINT.lower().encode() not in everything


def test_verify_covers_the_personal_data_and_the_originals(operator):
    load(xml())
    assert verify_register().ok
    with without_triggers() as cursor:
        cursor.execute("UPDATE registers_invoice SET content = replace(content, '1000.000', '9000.000')")
    path_of(InvoiceFile.objects.get().sha256).write_bytes(b"altro")
    faults = " ".join(verify_register().faults)
    assert "registers.invoice, riga" in faults
    assert "sostituito" in faults
    with pytest.raises(Refused, match="danneggiato"):
        original(Invoice.objects.get())


def test_plain_xml_in_base64_is_not_taken_for_a_table(operator, tmp_path):
    (tmp_path / "fattura.xml.p7m").write_bytes(base64.b64encode(xml(charge())))
    call_command("import_files", str(tmp_path / "fattura.xml.p7m"), stdout=io.StringIO())
    assert Invoice.objects.count() == 1
