"""Tells a file's format by its content, never by its name, and names the formats that are not read."""

import re
from itertools import islice
from typing import IO, Literal

from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.imports.delimited import encoding_by_start
from registers.messages import Unreadable
from registers.zips import Zip

# "foreign" is known and not read: see `foreign_format`.
Format = Literal["csv", "xlsx", "xls", "ods", "html", "mhtml", "spreadsheetml", "foreign"]

_START_BYTES = 8192
_BY_MEMBER = {
    "xl/workbook.bin": "XLSB",
    "word/document.xml": "Word",
    "ppt/presentation.xml": "PowerPoint",
    "Index/Document.iwa": "Numbers",
}
_BY_START = {
    "PDF": rb"%PDF",
    "RTF": rb"\{\\rtf",
    "SYLK": rb"ID;P[A-Z]{3}",
    "DIF": rb"TABLE\r?\n0,1",
    "JSON": rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"',
    "dBase": rb"[\x03\x30\x31\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{3}\0",
    "Access": rb"\0\x01\0\0Standard (Jet|ACE)",
    "SQLite": rb"SQLite format",
    "Parquet": rb"PAR1[\0-\x1f]",
    "FODS": rb"<\?xml[^>]*>\s*<office:document\s",
    "ODT": rb"PK.{28}mimetypeapplication/vnd\.oasis\.opendocument\.text",
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "7z": rb"7z\xbc\xaf",
    "RAR": rb"Rar!\x1a",
    "gzip": rb"\x1f\x8b",
}
_WEB_PAGE = re.compile(
    r"(?is)(?:<\?xml[^>]*>|<!--.*?-->|\s)*+<(!doctype html|(html|head|body|meta|style|link|table|div|h[1-6]|p|b|br"
    r"|font|center|span|form|title)[\s>/])"
)
_NO_TEXT_TABLE = re.compile(r"<|PK[\x03\x05]|-----BEGIN|[A-Za-z0-9+/]{52}")


def format_of(upload: Upload) -> Format | None:
    """`None` for what may be an invoice: XML, a signed file, an archive."""
    with upload.open() as stream:
        start = stream.read(_START_BYTES)
        names = _first_members(stream) if start.startswith(b"PK") else []
    if _foreign(start, names):
        return "foreign"
    if start.startswith(b"PK"):
        if "xl/workbook.xml" in names or (not names and re.search(rb"xl/|\[Content_Types]|_rels/", start)):
            return "xlsx"
        if b"opendocument.spreadsheet" in start[:200] or {"mimetype", "content.xml"} <= set(names):
            return "ods"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    return _text_format(start.decode(encoding_by_start(start) or "cp1252", "replace").lstrip())


def _text_format(text: str) -> Format | None:
    if _WEB_PAGE.match(text):
        return "html"
    if text.startswith("<") and "urn:schemas-microsoft-com:office:spreadsheet" in text:
        return "spreadsheetml"
    if re.match(r"[A-Za-z-]+: ", text) and re.search(r"(?im)^MIME-Version: ", text):
        return "mhtml"
    return None if _NO_TEXT_TABLE.match(text) or len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:200])) > 2 else "csv"


def foreign_format(upload: Upload) -> str:
    """Why the file is not read, and what to do about it."""
    with upload.open() as stream:
        start = stream.read(_START_BYTES)
        name = _foreign(start, _first_members(stream) if start.startswith(b"PK") else [])
    if name in ("7z", "RAR", "gzip"):
        message = _("È un archivio %(format)s: estrai i file e importa quelli.")
    elif name in ("XLSB", "Numbers", "SYLK", "DIF", "dBase", "FODS"):
        message = _("Il formato %(format)s non viene letto: apri il file e con «Salva con nome» scegli XLSX o CSV.")
    elif name:
        message = _("Non è una tabella ma un file %(format)s: dal programma che l’ha prodotto esporta in XLSX o CSV.")
    else:
        return _("Non è una tabella CSV, XLSX, XLS o ODS, né una fattura elettronica.")
    return message % {"format": name}


def _foreign(start: bytes, members: list[str]) -> str:
    by_member = (name for member, name in _BY_MEMBER.items() if member in members)
    by_start = (name for name, pattern in _BY_START.items() if re.match(pattern, start, re.DOTALL))
    return next(by_member, "") or next(by_start, "")


def _first_members(stream: IO[bytes]) -> list[str]:
    """A workbook has few; an archive of invoices may have a million."""
    try:
        return [entry.name for entry in islice(Zip(stream), 5000)]
    except Unreadable:
        return []
