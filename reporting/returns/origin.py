"""What ties a received return to its sender and its time: the PDF's own data, the signature and the stamp."""

import hashlib
import io
import json
import zlib
from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _
from pyhanko.pdf_utils.reader import PdfFileReader

from registers.refusals import Refused
from reporting.proof.signatures import DAMAGE, check_signed
from reporting.proof.signers import Signer
from reporting.proof.tokens import check_token
from reporting.returns import package
from reporting.returns.opening import MAX_EXPANDED_MEGABYTES, Opened


class Origin(NamedTuple):
    signers: list[Signer]
    authority: Signer | None


def check_origin(opened: Opened, now: datetime) -> Origin:
    """Refuses a return whose parts contradict each other. One with no signature passes, and proves no origin."""
    pdf = opened.sealed("pdf")
    if _attached_data(pdf) != opened.content:
        message = _("Il file JSON non ha gli stessi dati del PDF: uno dei due è stato modificato dopo il sigillo.")
        raise Refused(message)
    signed = opened.signed
    return Origin(check_signed(signed, pdf, now) if signed else [], _stamp(opened))


def _attached_data(pdf: bytes) -> object:
    """The signature covers the PDF alone, so the figures that we read must be those attached to it."""
    try:
        names = PdfFileReader(io.BytesIO(pdf), strict=False).root["/Names"]["/EmbeddedFiles"]["/Names"]
        stream = names[1].get_object()["/EF"]["/F"]
        data = stream.encoded_data
        return json.loads(
            zlib.decompressobj().decompress(data, MAX_EXPANDED_MEGABYTES * 2**20) if "/Filter" in stream else data
        )
    except (*DAMAGE, zlib.error):
        return None


def _stamp(opened: Opened) -> Signer | None:
    if package.STAMP_TOKEN not in opened.members:
        return None
    statement = opened.members.get(package.STAMPED_TEXT, b"")
    authority = check_token(opened.members[package.STAMP_TOKEN], statement)
    for format, name in opened.sealed_names.items():
        if f"{hashlib.sha256(opened.sealed(format)).hexdigest()}  {name}".encode() not in statement.splitlines():
            raise Refused(
                _("Il file %(format)s non è quello su cui fu apposta la marca temporale.") % {"format": format}
            )
    return authority
