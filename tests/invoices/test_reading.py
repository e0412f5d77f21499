import base64
import csv
import io
import json
import struct
import zipfile
from contextlib import suppress

import pytest
from django.core.management import call_command
from hypothesis import given
from hypothesis import strategies as st

from registers.invoices.reading import members as limits
from registers.invoices.reading.contents import read
from registers.invoices.reading.members import extract, members
from registers.messages import Unreadable
from registers.refusals import Refused
from tests.support.invoices import archive, charge, rejection, signed, xml

PLAIN = xml(charge(text="Wärme € 1"))
TEXT = PLAIN.decode()


def readings(content, name="fattura.xml"):
    return {member.name: read(member, name) for member in members(io.BytesIO(content))}


def reading(content, name="fattura.xml"):
    return readings(content, name)[""]


def printed(*paths):
    out = io.StringIO()
    with pytest.raises(Refused):
        call_command("read_invoices", *paths, stdout=out)
    return [json.loads(line) for line in out.getvalue().splitlines()]


def chunked(content):
    """Indefinite-length BER, with the content in pieces."""
    pieces = b"".join(
        b"\x04" + bytes([len(content[at : at + 100])]) + content[at : at + 100] for at in range(0, len(content), 100)
    )
    start = "3080 06092a864886f70d010702 a080 3080 020101 3100 3080 06092a864886f70d010701 a080 2480"
    return bytes.fromhex(start) + pieces + bytes.fromhex("0000 0000 0000 3100 0000 0000 0000")


def test_every_reference_file_reads_as_expected(shared, monkeypatch):
    monkeypatch.chdir(shared / "fatturapa")
    expected = list(csv.DictReader((shared / "fatturapa" / "expected.csv").read_text().splitlines()))
    rows = printed(*dict.fromkeys(row["file"] for row in expected))
    assert [{key: "" if row[key] is None else str(row[key]) for key in expected[0]} for row in rows] == expected


SAME_INVOICE = {
    "bom": b"\xef\xbb\xbf" + PLAIN,
    "utf-16": TEXT.replace("UTF-8", "UTF-16").encode("utf-16"),
    "windows-1252": TEXT.replace("UTF-8", "windows-1252").encode("cp1252"),
    "utf-8 declared as windows-1252": TEXT.replace("UTF-8", "windows-1252").encode(),
    "no declaration": TEXT.partition("\n")[2].encode("cp1252"),
    "blank lines around": b"\r\n" + PLAIN + b"\0\0",
    "another prefix": PLAIN.replace(b"p:F", b"q1:F").replace(b"xmlns:p", b"xmlns:q1"),
    "default namespace with a space": PLAIN.replace(b"p:F", b"F").replace(b'xmlns:p="http://', b'xmlns="http:// '),
    "date with a zone": PLAIN.replace(b"2026-02-10", b"2026-02-10+01:00"),
    "date with a space": PLAIN.replace(b"2026-02-10", b"2026-02-10 "),
    "doctype only in a comment": PLAIN + b"<!-- <!DOCTYPE x> -->",
    "der": signed(PLAIN),
    "chunked ber": chunked(PLAIN),
    "base64": base64.encodebytes(chunked(PLAIN)),
    "pem": b"-----BEGIN PKCS7-----\n" + base64.encodebytes(signed(PLAIN)) + b"-----END PKCS7-----\n",
    "signed twice": signed(signed(PLAIN)),
}


@pytest.mark.parametrize("form", SAME_INVOICE)
def test_the_wrapping_does_not_matter(form):
    assert reading(SAME_INVOICE[form], "qualunque.p7m").documents == reading(PLAIN).documents
    assert reading(PLAIN).documents[0].lines[0].description == "Wärme € 1"


BAD = {
    "troncato": PLAIN[:-60],
    "busta di firma (p7m) è troncata": signed(PLAIN)[:900],
    "più di 3 buste": signed(signed(signed(signed(PLAIN)))),
    "DTD": PLAIN.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>', 1),
    "byte nulli": "<!DOCTYPE a []><a/>".encode("utf-16-le").decode().encode("utf-8-sig"),
    "codifica UTF-8": TEXT.encode("cp1252"),
    "5 MB": PLAIN + b" " * limits.MAX_INVOICE_BYTES,
    "Manca CedentePrestatore": PLAIN.replace(b"CedentePrestatore", b"Altro"),
    "DettaglioLinee[1]/PrezzoTotale vale «NaN»": PLAIN.replace(b"<PrezzoTotale>120.00", b"<PrezzoTotale>NaN"),
    "Data vale «2026-02-30»": PLAIN.replace(b"2026-02-10", b"2026-02-30"),
    "vuoto": b"",
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_file_is_refused_whole_and_by_cause(cause):
    found = reading(BAD[cause])
    assert (found.status, found.documents) == ("error", ())
    assert cause in str(found.message)


def test_each_body_is_a_document():
    body = TEXT[TEXT.index("<FatturaElettronicaBody>") : TEXT.index("</p:F")]
    both = TEXT.replace(body, body + body.replace("<Numero>1<", "<Numero>2<"))
    assert [document.number for document in reading(both.encode()).documents] == ["1", "2"]


def test_figures_stay_as_written_and_no_quantity_is_not_zero():
    lines = reading(xml(charge("11.31000001", "0"), charge(quantity=None))).documents[0].lines
    assert [(line.amount, line.quantity) for line in lines] == [("11.31000001", "0.000"), ("120.00", "")]


def test_a_simplified_invoice_is_read_without_its_vat():
    content = b"""<FatturaElettronicaSemplificata><FatturaElettronicaHeader><CedentePrestatore><IdFiscaleIVA>
    <IdPaese>IT</IdPaese><IdCodice>1</IdCodice></IdFiscaleIVA></CedentePrestatore></FatturaElettronicaHeader>
    <FatturaElettronicaBody><DatiGenerali><DatiGeneraliDocumento><TipoDocumento>TD07</TipoDocumento>
    <Data>2026-01-01</Data><Numero>5</Numero></DatiGeneraliDocumento></DatiGenerali>
    <DatiBeniServizi><Importo>110.00</Importo><DatiIVA><Aliquota>10.00</Aliquota></DatiIVA></DatiBeniServizi>
    <DatiBeniServizi><Importo>61.00</Importo><DatiIVA><Imposta>11.00</Imposta></DatiIVA></DatiBeniServizi>
    </FatturaElettronicaBody></FatturaElettronicaSemplificata>"""
    (document,) = reading(content).documents
    assert (document.format, document.taxable, document.control_total()) == ("simplified", "", 150)


def test_every_member_has_an_outcome_and_can_be_extracted_again():
    inner = archive(("dentro.xml.p7m", signed(PLAIN)))
    files = {
        "2026/a.xml": PLAIN,
        "a.xml_metaDato.xml": b"<metadatiFattura/>",
        "scarto.xml": rejection("a.xml"),
        "a.pdf": b"%PDF-1.7",
        "rotta.xml": PLAIN[:500],
        "altro.zip": inner,
        "rotto.zip": inner[:200],
    }
    content = archive(("2026/", b""), *files.items())
    assert {name: found.status for name, found in readings(content).items()} == {
        "2026/a.xml": "documents",
        "a.xml_metaDato.xml": "not_invoice",
        "scarto.xml": "notice",
        "a.pdf": "not_invoice",
        "rotta.xml": "error",
        "altro.zip/dentro.xml.p7m": "documents",
        "rotto.zip": "error",
    }
    locations = {member.name: member.location for member in members(io.BytesIO(content))}
    assert extract(io.BytesIO(content), locations["altro.zip/dentro.xml.p7m"]) == signed(PLAIN)


def test_zip64_and_stored_members_are_read(monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 10)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as written:
        written.writestr("a.xml", PLAIN)
        written.writestr("b.xml", PLAIN, zipfile.ZIP_DEFLATED)
        written.writestr("c.xml", PLAIN, zipfile.ZIP_BZIP2)
    assert b"PK\x06\x06" in stream.getvalue()
    assert [found.status for found in readings(stream.getvalue()).values()] == ["documents", "documents", "error"]


def test_archives_nest_three_deep_and_no_deeper():
    three = archive(("2.zip", archive(("3.zip", archive(PLAIN)))))
    assert [found.status for found in readings(three).values()] == ["documents"]
    (found,) = readings(archive(("1.zip", three))).values()
    assert "più di 3 archivi" in str(found.message)


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [
        ("MAX_MEMBERS", 2, "milione di file"),
        ("MAX_ARCHIVE_BYTES", 100, "2 GB"),
        ("MAX_EXPANDED_BYTES", 3000, "Estratto"),
    ],
)
def test_an_archive_past_a_limit_is_refused_before_any_member_is_read(monkeypatch, limit, value, cause):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(Unreadable, match=cause):
        members(io.BytesIO(archive(PLAIN, PLAIN, PLAIN)))


def test_a_member_cannot_expand_beyond_the_size_that_it_declares():
    content = bytearray(archive(PLAIN + b" " * 200_000, PLAIN))
    struct.pack_into("<L", content, content.index(b"PK\x01\x02") + 24, 3000)
    assert [found.status for found in readings(bytes(content)).values()] == ["error", "documents"]


@given(st.sampled_from([PLAIN, signed(PLAIN), chunked(PLAIN), archive(PLAIN, ("b.zip", archive(PLAIN)))]), st.data())
def test_damage_anywhere_gives_an_outcome_and_never_a_crash(content, data):
    damaged = bytearray(content)
    for at in data.draw(st.lists(st.integers(-150, 150) | st.integers(0, len(content) - 1), min_size=1, max_size=4)):
        damaged[at] = data.draw(st.integers(0, 255))
    with suppress(Unreadable):
        assert all(found.documents or found.message for found in readings(bytes(damaged)).values())


def test_the_command_goes_on_past_a_bad_file_and_says_that_signatures_are_not_verified(tmp_path):
    (tmp_path / "rotta.xml").write_bytes(PLAIN[:500])
    (tmp_path / "firmata.p7m").write_bytes(signed(PLAIN))
    rows = printed(*(str(tmp_path / name) for name in ("assente.xml", "rotta.xml", "firmata.p7m")))
    assert [row["status"] for row in rows] == ["error", "error", "invoice"]
    assert (rows[2]["taxable"], rows[2]["lines"], rows[2]["signature"]) == ("120.00", 1, "not_verified")
