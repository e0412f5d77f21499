import base64
import subprocess

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from pyhanko.pdf_utils import generic

from registers.files.store import Upload
from registers.refusals import Refused
from reporting.exports.pdf_file import Document, Paragraph, pdf_bytes
from reporting.proof.models import SignedReturn
from reporting.proof.signatures import check_signed
from reporting.proof.signing import attach_signature
from reporting.seals.queries import sealed_file
from tests.support.pki import SIGNER
from tests.support.programs import need
from tests.support.register import VAT
from tests.support.submissions import complete_2024, sealed
from tests.support.verifying import bundle_of, verify


def document(text):
    return pdf_bytes(Document("Prova", "Prova", timezone.now(), [Paragraph(text)], {}))


@pytest.fixture(scope="module")
def pdf():
    return document("Ricavi 12.000,00")


def names(signed, pdf):
    return [signer.name for signer in check_signed(signed, pdf, timezone.now())]


def test_each_form_of_signature_names_its_signers(authority, pdf):
    p7m, pades = authority.p7m(pdf), authority.pades(pdf)
    for signed in (p7m, base64.encodebytes(p7m), pades, authority.pades(pdf, box=(50, 50, 250, 100))):
        assert names(signed, pdf) == [SIGNER]
    assert names(authority.pades(pades, "second"), pdf) == [SIGNER, "Prova second"]
    assert names(authority.p7m(p7m, "second"), pdf) == names(authority.p7m(pades, "second"), pdf)
    assert names(authority.p7m(p7m, "second"), pdf) == ["Prova second", SIGNER]


def test_openssl_agrees_in_both_directions(authority, pdf, settings):
    def openssl(*arguments, given):
        command = [need("openssl"), "cms", "-binary", *map(str, arguments)]
        return subprocess.run(command, input=given, capture_output=True, check=True).stdout

    settings.TRUST_ROOTS = str(authority.pem("root"))
    both = [part for n in ("signer", "second") for part in ("-signer", authority.pem(n), "-inkey", authority.key(n))]
    theirs = openssl("-sign", "-nodetach", "-stream", "-cades", "-outform", "DER", *both, given=pdf)
    found = check_signed(theirs, pdf, timezone.now())
    assert sorted((signer.name, signer.chain) for signer in found) == [(SIGNER, "trusted"), ("Prova second", "trusted")]
    roots = ("-CAfile", authority.pem("root"), "-purpose", "any")
    assert openssl("-verify", "-inform", "DER", *roots, given=authority.p7m(pdf)) == pdf


def test_a_chain_is_judged_only_against_the_roots_given(authority, pdf, settings):
    def chain(roots, name="signer"):
        settings.TRUST_ROOTS = roots and str(authority.pem(roots))
        return [
            check_signed(sign(pdf, name), pdf, timezone.now())[0].chain for sign in (authority.p7m, authority.pades)
        ]

    assert chain("") == ["unchecked"] * 2
    assert chain("root") == ["trusted"] * 2
    assert chain("other") == chain("root", "expired") == ["untrusted"] * 2
    with pytest.raises(Refused, match="MTLT_TRUST_ROOTS"):
        chain("absent")


def test_anything_but_the_sealed_document_is_refused(authority, pdf):
    def repaint(writer):
        page, _resources = writer.find_page_for_modification(0)
        page.get_object()["/Contents"] = writer.add_object(generic.StreamObject(stream_data=b""))
        writer.mark_update(page)

    other, p7m = document("Ricavi 1,00"), authority.p7m(pdf)
    cases = [
        (pdf, "non ha alcuna firma"),
        (authority.p7m(other), "non è il PDF sigillato"),
        (authority.pades(other), "non è il PDF sigillato"),
        (authority.pades(pdf, edit=repaint), "aggiunto altro"),
        (p7m[:-8] + bytes(8), "non corrisponde"),
        (p7m[: len(p7m) // 2], "danneggiato"),
        (b"", "danneggiato"),
        (b"ciao", "danneggiato"),
    ]
    for signed, cause in cases:
        with pytest.raises(Refused, match=cause):
            check_signed(signed, pdf, timezone.now())


def test_the_manager_uploads_it_and_verify_checks_it_again(db, login, authority, settings, tmp_path):
    submission = sealed(complete_2024())
    signed = authority.p7m(sealed_file(submission, "pdf").read_bytes())
    settings.TRUST_ROOTS = str(authority.pem("other"))
    with pytest.raises(Refused, match="non risale a una radice fidata"):
        attach_signature(submission, file=Upload("a.p7m", signed), author="prova")
    assert not SignedReturn.objects.exists()

    settings.TRUST_ROOTS, client = str(authority.pem("root")), login("manager")
    sent = {"file": SimpleUploadedFile("a.p7m", signed)}
    page = client.post(reverse("signature", args=[VAT, 2024, 0]), sent, follow=True).text
    assert f"{SIGNER} (TINIT-PROVA)" in page
    assert "Non controllato: la revoca" in page
    assert client.get(reverse("return_file", args=[VAT, 2024, 0, "signed"])).getvalue() == signed
    bundle = bundle_of(tmp_path)
    for arguments in ([], [bundle]):
        assert f"firma di {SIGNER}" in verify(*arguments)
    settings.TRUST_ROOTS = str(authority.pem("other"))
    with pytest.raises(Refused, match="non risale a una radice fidata"):
        verify(bundle)
