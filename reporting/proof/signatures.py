"""Checks that a signed file, PAdES or CAdES (.p7m), is a given PDF and nothing else, and says who signed it."""

import base64
import io
import re
from datetime import datetime

from asn1crypto import cms, x509
from django.utils.translation import gettext as _
from pyhanko.pdf_utils.misc import PdfError
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import async_validate_cms_signature, async_validate_pdf_signature
from pyhanko.sign.validation.generic_cms import extract_self_reported_ts
from pyhanko.sign.validation.status import SignatureCoverageLevel

from registers.refusals import Refused
from reporting.proof import trust
from reporting.proof.additions import adds_only_signatures
from reporting.proof.signers import Signer

MAX_ENVELOPES = 3
MAX_SIGNERS = 10
# What the parsers raise on bytes that are not what they claim to be.
DAMAGE = (
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, AssertionError),
    *(RecursionError, NotImplementedError, OSError, PdfError),
)
_ARMOUR = re.compile(rb"-----[A-Z0-9 ]{1,40}-----")


def check_signed(signed: bytes, sealed_pdf: bytes, moment: datetime) -> list[Signer]:
    """Every signer, with certificates judged at `moment`. Refuses any other document, or a broken signature."""
    roots, signers, content = trust.roots(), [], signed
    try:
        for _depth in range(MAX_ENVELOPES):
            if not content.startswith(b"%PDF"):
                envelope = _envelope(content)
                content = _content_of(envelope)
                signers += _of_envelope(envelope, moment, roots)
        if content != sealed_pdf:
            signers += _of_pdf(content, sealed_pdf, moment, roots)
    except DAMAGE as error:
        message = _("Il file non è un PDF firmato (PAdES) né una busta .p7m, oppure è danneggiato.")
        raise Refused(message) from error
    if not signers:
        raise Refused(_("Il file è il PDF sigillato, ma non ha alcuna firma digitale."))
    return signers


def _envelope(content: bytes) -> cms.SignedData:
    encoded = content if content.startswith(b"\x30") else base64.b64decode(_ARMOUR.sub(b"", content) + b"==")
    return cms.ContentInfo.load(encoded)["content"]


def _content_of(envelope: cms.SignedData) -> bytes:
    content = envelope["encap_content_info"]["content"].native
    if not isinstance(content, bytes):
        raise Refused(_("La busta contiene solo la firma, senza il documento firmato."))
    return content


def _of_envelope(envelope: cms.SignedData, moment: datetime, roots: list[x509.Certificate]) -> list[Signer]:
    """pyHanko takes one signer at a time."""
    signers = []
    for info in _few(list(envelope["signer_infos"])):
        alone = envelope.copy()
        alone["signer_infos"] = [info]
        status = trust.finished(async_validate_cms_signature(alone, validation_context=trust.context_at(moment, roots)))
        _require_intact(status.intact and status.valid)
        signers.append(trust.signer_of(status, extract_self_reported_ts(info)))
    return signers


def _of_pdf(content: bytes, sealed_pdf: bytes, moment: datetime, roots: list[x509.Certificate]) -> list[Signer]:
    """A PAdES signature is appended to the PDF, and what is appended could as well repaint a page."""
    if not content.startswith(sealed_pdf):
        raise Refused(
            _(
                "Il documento firmato non è il PDF sigillato di questa versione. Scaricalo da qui e firmalo senza "
                "salvarlo di nuovo; se il programma di firma lo riscrive, scegli il formato CAdES (.p7m)."
            )
        )
    reader = PdfFileReader(io.BytesIO(content), strict=False)
    sealed = PdfFileReader(io.BytesIO(sealed_pdf), strict=False)
    signatures = _few(reader.embedded_regular_signatures)
    # What each signer saw, and what a reader sees now.
    states = [*(reader.get_historical_resolver(signature.signed_revision) for signature in signatures), reader]
    if not all(adds_only_signatures(sealed.root, state.root) for state in states):
        raise Refused(
            _(
                "Al PDF sigillato è stato aggiunto altro oltre alla firma. Firmalo di nuovo senza modifiche; "
                "se l’errore resta, scegli il formato CAdES (.p7m)."
            )
        )
    signers = []
    for signature in signatures:
        status = trust.finished(
            async_validate_pdf_signature(signature, trust.context_at(moment, roots), skip_diff=True)
        )
        whole = status.coverage is not None and status.coverage >= SignatureCoverageLevel.ENTIRE_REVISION
        _require_intact(status.intact and status.valid and whole and signature.byte_range[1] >= len(sealed_pdf))
        signers.append(trust.signer_of(status, status.signer_reported_dt))
    return signers


def _few(signatures: list) -> list:
    if len(signatures) > MAX_SIGNERS:
        raise Refused(_("Il file ha più di %(limit)s firme.") % {"limit": MAX_SIGNERS})
    return signatures


def _require_intact(holds: bool) -> None:
    if not holds:
        raise Refused(_("La firma non corrisponde al documento: il file è stato modificato dopo la firma."))
