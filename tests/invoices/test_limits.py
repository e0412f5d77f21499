"""Small files that would cost a reader minutes or gigabytes are refused by their cause, before the work."""

import base64
import io
import struct

import pytest

from registers.invoices.reading import members as limits
from registers.invoices.reading.contents import read
from registers.invoices.storing.jobs import found_in, opening
from registers.messages import Unreadable
from tests.support.invoices import CUSTOMER, archive, signed, xml

PLAIN = xml()
BODY = PLAIN[PLAIN.index(b"<FatturaElettronicaBody>") : PLAIN.index(b"</p:F")]
LINE = PLAIN[PLAIN.index(b"<DettaglioLinee>") : PLAIN.index(b"<DatiRiepilogo>")]
CONTRACT = (
    b"<DatiContratto><RiferimentoNumeroLinea>1</RiferimentoNumeroLinea><IdDocumento>1</IdDocumento></DatiContratto>"
)
LINK = b"<DatiFattureCollegate><IdDocumento>1</IdDocumento></DatiFattureCollegate>"
ENVELOPE = bytes.fromhex("308006092a864886f70d010702a080308002010131003080")
PIECES = ENVELOPE + bytes.fromhex("06092a864886f70d010701a0802480")


def reading(content):
    return read(next(limits.members(io.BytesIO(content))), "a.xml.p7m")


def in_general_data(elements):
    return PLAIN.replace(b"</DatiGenerali>", elements + b"</DatiGenerali>")


@pytest.mark.parametrize("content", [signed(PLAIN), PLAIN], ids=["signed", "plain"])
def test_base64_twice_is_read(content):
    found = reading(base64.encodebytes(base64.encodebytes(content)))
    assert (found.documents, found.signed) == (reading(PLAIN).documents, content != PLAIN)


PAST_A_LIMIT = {
    "elementi": lambda: b"<r>" + b"<a/>" * 300_001 + b"</r>",
    "namespace": lambda: b'<r xmlns="' + b"u" * 20_000 + b'"><a/></r>',
    "FatturaElettronicaHeader": lambda: PLAIN.replace(CUSTOMER.encode(), b"x" * 5000).replace(BODY, BODY * 2),
    "RiferimentoNumeroLinea": lambda: in_general_data(CONTRACT * 21),
    "DatiFattureCollegate": lambda: in_general_data(LINK * 5001),
    "mesi": lambda: PLAIN.replace(LINE, LINE.replace(b"2026-01-01", b"2016-01-01") * 1300),
    "parti": lambda: PIECES + b"\4\1x" * 10_000,
    "troncata": lambda: PIECES + b"\x1f" + b"\xff" * 1_000_000,
    "danneggiata": lambda: ENVELOPE + b"\x06\x83\x0f\x42\x40" + b"\xff" * 1_000_000,
}


@pytest.mark.parametrize("cause", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_by_its_cause(cause):
    found = reading(PAST_A_LIMIT[cause]())
    assert (found.status, cause in str(found.message)) == ("error", True)


def test_folders_count_as_members_whatever_the_archive_declares(monkeypatch):
    monkeypatch.setattr(limits, "MAX_MEMBERS", 2)
    content = bytearray(archive(("a/", b""), ("b/", b""), PLAIN))
    struct.pack_into("<H", content, len(content) - 12, 1)
    with pytest.raises(Unreadable, match="milione"):
        limits.members(io.BytesIO(bytes(content)))


def test_a_preview_reads_only_the_start_of_an_archive_of_large_files():
    content = archive(*[PLAIN + b" " * 3_000_000] * 10)
    assert len(opening(found_in(io.BytesIO(content), "a.zip"), 1000)) == 3
