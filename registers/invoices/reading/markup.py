"""Parses XML in whatever encoding it really has. No DTD, and no recovery: that would drop lines in silence."""

import codecs
import re
from xml.etree import ElementTree

from registers.messages import Unreadable, gettext_noop

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}?encoding\s*=\s*["']([\w.-]{1,30})""")
_ONE_BYTE = {"ISO-8859-15": "iso8859-15", "ISO-8859-2": "iso8859-2", "WINDOWS-1250": "cp1250"}
_WESTERN = re.compile(r"(WINDOWS|CP)-?1252|ISO-?8859-1|LATIN-?1|(US-)?ASCII|")
# The parser repeats a namespace in the name of every element, so a long one costs its length times their number.
_LONG_NAMESPACE = re.compile(r"""xmlns(?:[^=<>]{100}|[^=<>]{0,99}=\s*+(?:"[^"]{200}|'[^']{200}))""")
MAX_ELEMENTS = 300_000  # an invoice of 5 MB has about half as many; an attribute costs as much as two
_PADDING = "\ufeff \t\r\n\0\x1a"


def _marked_encoding(content: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)


def is_markup(content: bytes) -> bool:
    start = content[:1024].decode(_marked_encoding(content) or "latin-1", "ignore")
    return start.lstrip(_PADDING).startswith("<")


def _decode(content: bytes) -> str:
    """Valid UTF-8 is UTF-8 whatever it declares: billing systems often declare a code page that they do not use."""
    marked = _marked_encoding(content)
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        position = error.start
    declaration = _DECLARED.match(content)
    declared = marked or (declaration[1].decode().upper() if declaration else "")
    if encoding := "cp1252" if _WESTERN.fullmatch(declared) else _ONE_BYTE.get(declared):
        return content.decode(encoding, "replace")
    message = gettext_noop(
        "Il file dichiara la codifica %(encoding)s, ma al byte %(position)s non si legge così: esportalo di nuovo."
    )
    raise Unreadable(message, encoding=declared.upper(), position=position)


def parse(content: bytes) -> ElementTree.Element:
    """The root element, with every namespace taken off."""
    text = _decode(content).strip(_PADDING)
    if "\0" in text:  # the parser would take the text for UTF-16, and so could find a DTD that the next test misses
        raise Unreadable(gettext_noop("Il file contiene byte nulli, che l’XML non ammette: esportalo di nuovo."))
    if len(text) > MAX_ELEMENTS // 20:
        _check_size(text)
    try:
        root = _parse_without_dtd(text) if "<!DOCTYPE" in text else ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        message = gettext_noop("L’XML è troncato o danneggiato (riga %(row)s, colonna %(column)s): scaricalo di nuovo.")
        raise Unreadable(message, row=error.position[0], column=error.position[1] + 1) from None
    for element in root.iter():
        if element.tag[0] == "{":
            element.tag = element.tag.rpartition("}")[2]
    return root


def _check_size(text: str) -> None:
    if text.count("<") - text.count("</") + 2 * text.count("=") > MAX_ELEMENTS:
        raise Unreadable(gettext_noop("L’XML ha più di %(limit)s elementi: non è una fattura."), limit=MAX_ELEMENTS)
    if _LONG_NAMESPACE.search(text):
        raise Unreadable(gettext_noop("L’XML dichiara un namespace di oltre 200 caratteri: esportalo di nuovo."))


def _parse_without_dtd(text: str) -> ElementTree.Element:
    """Several times slower than the C parser, so kept for the text that could hold a DTD."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    try:
        return fromstring(text, forbid_dtd=True)
    except DefusedXmlException:
        raise Unreadable(gettext_noop("Il file contiene una DTD, che una fattura elettronica non ammette.")) from None
