"""Takes a file out of its CAdES envelopes (.p7m) and base64. The signature is not verified."""

import base64
import binascii
import re

from registers.invoices.reading.documents import Unreadable
from registers.messages import gettext_noop

MAX_ENVELOPES = 3

_SIGNED_DATA = bytes.fromhex("06092a864886f70d010702")
_ARMOUR = re.compile(rb"-----[A-Z0-9 ]{1,40}-----")
_BASE64 = re.compile(rb"(\xef\xbb\xbf)?\s*(-----BEGIN [A-Z0-9 ]{1,30}-----)?[A-Za-z0-9+/\s]{40}")


def _is_signed(content: bytes) -> bool:
    return content.startswith(b"\x30") and _SIGNED_DATA in content[:20]


def _from_base64(content: bytes) -> bytes:
    if _BASE64.match(content[:200]):
        try:
            decoded = base64.b64decode(_ARMOUR.sub(b"", content) + b"==")
        except binascii.Error:
            return content
        if _is_signed(decoded) or b"FatturaElettronica" in decoded[:2000]:
            return decoded
    return content


def unwrap(content: bytes) -> tuple[bytes, bool]:
    """What is inside, and whether it was signed."""
    for depth in range(MAX_ENVELOPES + 1):
        content = _from_base64(content)
        if not _is_signed(content):
            return content, depth > 0
        content = _signed_content(content)
    raise Unreadable(gettext_noop("Il file ha più di %(limit)s buste di firma, una nell’altra."), limit=MAX_ENVELOPES)


def _signed_content(envelope: bytes) -> bytes:
    from asn1crypto.cms import ContentInfo

    try:
        content = ContentInfo.load(envelope)["content"]["encap_content_info"]["content"].native
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise Unreadable(
            gettext_noop("La busta di firma (p7m) è troncata o danneggiata: scaricala di nuovo.")
        ) from None
    if not isinstance(content, bytes):
        raise Unreadable(gettext_noop("La busta contiene solo la firma, senza il documento firmato."))
    return content
