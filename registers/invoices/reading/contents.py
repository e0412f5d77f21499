"""Tells what a member is by its content, and reads it."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from registers import zips
from registers.invoices.reading import envelopes, fatturapa, markup
from registers.invoices.reading.documents import UNFAVOURABLE, Document, Notice
from registers.invoices.reading.members import MAX_INVOICE_BYTES, Member
from registers.invoices.reading.notices import notice_in
from registers.messages import Message, Unreadable, gettext_noop

_MACOS_COMPANION = b"\0\x05\x16\x07"
_WEB_PAGE = re.compile(rb"<(!doctype\s+)?html", re.IGNORECASE)
_FOREIGN = Message(gettext_noop("Non è una fattura elettronica."))


class Reading(NamedTuple):
    status: Literal["documents", "notice", "not_invoice", "error"]
    documents: Sequence[Document] = ()
    notice: Notice | None = None
    signed: bool = False
    message: Message | None = None


def read(member: Member, file_name: str = "") -> Reading:
    """`file_name` stands in for the name of a file on its own. A name only decides if a stranger is an error."""
    if member.fault:
        return Reading("error", message=member.fault)
    try:
        return _read(member, member.name or file_name)
    except Unreadable as fault:
        return Reading("error", message=fault.message)


def _read(member: Member, name: str) -> Reading:
    expected = name.lower().endswith((".xml", ".p7m", ".zip"))
    if member.size > MAX_INVOICE_BYTES:
        if expected or markup.is_markup(member.content):
            raise Unreadable(gettext_noop("Il file supera i 5 MB, il limite di una fattura elettronica."))
        return Reading("not_invoice", message=_FOREIGN)
    content, signed = envelopes.unwrap(member.content)
    if signed and zips.is_zip(content):
        raise Unreadable(gettext_noop("La busta di firma contiene un archivio zip: estrailo e importa quello."))
    if not markup.is_markup(content) or _WEB_PAGE.search(content, 0, 100):
        if expected and not signed and not content.startswith((_MACOS_COMPANION, b"%PDF")):
            raise Unreadable(gettext_noop("Il file è vuoto o non è ciò che il nome indica: scaricalo di nuovo."))
        return Reading("not_invoice", message=_FOREIGN)
    root = markup.parse(content)
    if root.tag in fatturapa.FORMATS:
        return Reading("documents", fatturapa.documents(root), signed=signed or root.find("Signature") is not None)
    notice = notice_in(root, name)
    if notice and notice.outcome in UNFAVOURABLE:
        message = gettext_noop("Notifica di scarto del file %(name)s.")
        return Reading("notice", notice=notice, message=Message(message, {"name": notice.file_name}))
    message = gettext_noop("Non è una fattura, ma un file %(root)s.")
    return Reading("not_invoice", notice=notice, message=Message(message, {"root": root.tag[:60]}))
