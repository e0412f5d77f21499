"""Takes a file out of its CAdES envelopes (.p7m) and base64. The signature is not verified."""

import base64
import binascii
import re

from registers.messages import Unreadable, gettext_noop

MAX_ENVELOPES = MAX_ENCODINGS = 3
# Signers cut the document in pieces of about a thousand bytes, and the parser's time grows faster than their number.
MAX_PIECES = 10_000

_SIGNED_DATA = bytes.fromhex("06092a864886f70d010702")
_CONSTRUCTED, _IDENTIFIER, _LONGEST_IDENTIFIER = 0x20, 0x06, 200
_ENDLESS_TAG = re.compile(rb"[\x1f\x3f\x5f\x7f\x9f\xbf\xdf\xff][\x80-\xff]{16}")
_ZEROS = re.compile(rb"(?:\0\0)++")
_ARMOUR = re.compile(rb"-----[A-Z0-9 ]{1,40}-----")
_BASE64 = re.compile(rb"(\xef\xbb\xbf)?\s*(-----BEGIN [A-Z0-9 ]{1,30}-----)?[A-Za-z0-9+/\s]{40}")


def _is_signed(content: bytes) -> bool:
    return content.startswith(b"\x30") and _SIGNED_DATA in content[:20]


def _from_base64(content: bytes) -> bytes:
    """Some intermediaries encode again what was already in base64."""
    decoded = content
    for _layer in range(MAX_ENCODINGS):
        if not _BASE64.match(decoded[:200]):
            break
        try:
            decoded = base64.b64decode(_ARMOUR.sub(b"", decoded) + b"==")
        except binascii.Error:
            break
        if _is_signed(decoded) or b"FatturaElettronica" in decoded[:2000]:
            return decoded
    return content


def _check_pieces(envelope: bytes) -> None:
    """Steps from one BER header to the next, going into whatever holds others, to find what would stall the parser."""
    position = 0
    for _piece in range(MAX_PIECES):
        if position + 2 > len(envelope):
            return
        tag, size = envelope[position], envelope[position + 1]
        if _ENDLESS_TAG.match(envelope, position):
            raise _damaged()
        position += 2
        if size > 0x80:
            position, size = position + size - 0x80, int.from_bytes(envelope[position : position + size - 0x80])
        if tag == _IDENTIFIER and size > _LONGEST_IDENTIFIER:
            raise _damaged()
        if not tag & _CONSTRUCTED:
            position += size
        if zeros := _ZEROS.match(envelope, position):
            position = zeros.end()
    message = gettext_noop("La busta di firma (p7m) ha più di %(limit)s parti: estraine l’XML e importa quello.")
    raise Unreadable(message, limit=MAX_PIECES)


def _damaged() -> Unreadable:
    return Unreadable(gettext_noop("La busta di firma (p7m) è troncata o danneggiata: scaricala di nuovo."))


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

    if len(envelope) > MAX_PIECES:
        _check_pieces(envelope)
    try:
        inside = ContentInfo.load(envelope)["content"]["encap_content_info"]
        kind = inside["content_type"]
        # Any other kind that the parser knows is a structure, which it would take apart unchecked.
        content = inside["content"].native if kind.native in ("data", kind.dotted) else None
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise _damaged() from None
    if not isinstance(content, bytes):
        raise Unreadable(gettext_noop("La busta contiene solo la firma, senza il documento firmato."))
    return content
