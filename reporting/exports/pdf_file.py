"""A document in the house style, as PDF/A-3 with its data attached.

Typst gets every text as JSON, never as markup, and uses only the fonts that it carries: nothing is fetched.
"""

import json
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import typst
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from registers import formats
from reporting.exports.json_report import json_bytes
from reporting.exports.tables import Column, Table, Value, plain

TEMPLATE = Path(__file__).with_name("document.typ")
# PDF/A refuses a character that the fonts lack. Any outside these ranges is printed as its code point.
PRINTABLE = (
    "\n -~\u00a0-\u00ac\u00ae-\u024f\u0391-\u03a1\u03a3-\u03ce\u0400-\u045f\u2010-\u2026\u2030\u2032\u2033"
    "\u2039\u203a\u2070\u2074-\u208e\u20ac\u2122\u2190-\u2194\u2211\u2212\u2248\u2260\u2264\u2265"
)
_UNPRINTABLE = re.compile(f"[^{PRINTABLE}]")
_LINE_POINTS = {False: 493, True: 740}  # by whether the page is landscape
_FIGURE_EMS = 0.465
_PADDING, _LONGEST_CODE, _NARROWEST_WIDE = 3, 28, 16
_BOLD = 1.25  # bold letters and capitals, against figures


class Heading(NamedTuple):
    text: str


class Title(NamedTuple):
    """Of a part that has headings of its own."""

    text: str
    lead: str = ""  # stays on the page of what follows
    new_page: bool = False


class Paragraph(NamedTuple):
    text: str


class Note(NamedTuple):
    """A warning, set apart in a box."""

    text: str


class Bullets(NamedTuple):
    items: Sequence[str]


class Verbatim(NamedTuple):
    """Lines to copy exactly, such as a receipt."""

    items: Sequence[str]


class Addressee(NamedTuple):
    items: Sequence[str]


class Details(NamedTuple):
    """Labels and their texts. An empty text is a line to fill in by hand."""

    items: Sequence[tuple[str, str]]


class Signature(NamedTuple):
    """A statement, and under it a line to write on for each caption."""

    text: str
    items: Sequence[str]


class Annex(NamedTuple):
    """The title of a part that starts on a new page."""

    text: str


# A table prints its title as a heading, and its caption.
Block = Title | Heading | Paragraph | Note | Bullets | Verbatim | Addressee | Details | Signature | Annex | Table


@dataclass(frozen=True)
class Document:
    title: str
    issuer: str  # at the head of every page
    made: datetime  # the same document and time give the same bytes
    blocks: Sequence[Block]
    data: dict[str, Any]  # attached as dati.json
    subtitle: str = ""
    landscape: bool = False


def pdf_bytes(document: Document) -> bytes:
    """A page holds some 40 rows, and 10,000 rows take a gigabyte: leave bulk detail to the attached data."""
    content = {
        "title": document.title,
        "subtitle": document.subtitle,
        "issuer": document.issuer,
        "landscape": document.landscape,
        "language": (get_language() or "it")[:2],
        "attachment": _("I dati di questo documento"),
        "blocks": [_block(block, document.landscape) for block in document.blocks],
    }
    files: Any = {
        "main.typ": TEMPLATE.read_bytes(),
        "content.json": json.dumps(_printable(content)).encode(),
        "dati.json": json_bytes(document.data),
    }
    made = int(document.made.timestamp())
    return typst.compile(files, pdf_standards="a-3b", ignore_system_fonts=True, timestamp=made)


def _block(block: Block, landscape: bool) -> dict[str, Any]:
    if not isinstance(block, Table):
        return {"kind": type(block).__name__.lower(), **block._asdict()}
    rows = [list(map(_cell, block.columns, row)) for row in block.rows]
    total = [
        "" if cell is None else _cell(column, cell) for column, cell in zip(block.columns, block.total, strict=False)
    ]
    points = 8.5 if len(block.columns) > 8 else 9.5
    return {
        "kind": "table",
        "title": block.title,
        "caption": block.caption,
        "columns": [column._asdict() for column in block.columns],
        "points": points,
        "widths": _widths(
            block.columns, [*rows, total] if total else rows, _LINE_POINTS[landscape] / (points * _FIGURE_EMS)
        ),
        "rows": rows,
        "total": total,
    }


def _widths(columns: Sequence[Column], rows: list[list[str]], line: float) -> list[float]:
    """In characters. A column takes what its cells and its header's words need; the wide ones share the rest."""

    def needed(place: int, column: Column) -> float:
        longest = max((len(row[place]) for row in rows), default=0)
        header = max(len(column.label) / 2, *(len(word) * _BOLD for word in [*column.label.split(), ""]))
        return max(longest if column.figure else min(longest * _BOLD, _LONGEST_CODE), header) + _PADDING

    fixed = {place: needed(place, column) for place, column in enumerate(columns) if not column.wide}
    rest = (line - sum(fixed.values())) / max(len(columns) - len(fixed), 1)
    return [fixed.get(place, max(rest, _NARROWEST_WIDE)) for place in range(len(columns))]


def _cell(column: Column, cell: Value) -> str:
    value = plain(cell)
    if isinstance(value, bool):
        return _("sì") if value else _("no")
    if isinstance(value, Decimal | int):
        return formats.number(value, column.places_of(cell), grouped=column.figure)
    if isinstance(value, date):
        return formats.day(value)
    return (formats.NOTHING if column.figure else "") if value is None else value


def _printable(content: Any) -> Any:
    if isinstance(content, str):
        composed = unicodedata.normalize("NFC", content)
        return _UNPRINTABLE.sub(lambda found: " " if found[0].isspace() else f"[U+{ord(found[0]):04X}]", composed)
    if isinstance(content, dict):
        return {key: _printable(value) for key, value in content.items()}
    return list(map(_printable, content)) if isinstance(content, list | tuple) else content
