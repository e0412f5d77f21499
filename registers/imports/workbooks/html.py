"""The tables of a web page, which is what many web applications hand out under the name .xls."""

import codecs
import email
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from selectolax.lexbor import LexborHTMLParser, LexborNode

from registers.imports.cells import MAX_COLUMNS, SPREADSHEET_COLUMNS, Cell
from registers.imports.workbooks.grid import Grid, NoTable, TooLarge, number_cell
from registers.imports.workbooks.measuring import Tally

_DEEPEST = 2000  # a parser's time grows with the square of the depth
_NESTING = re.compile(rb"<(/?)(?:div|table|ul|ol|dl|section|blockquote|center)\b")
_HIDDEN = re.compile(r"(?i)display\s*:\s*none")
_CHARSET = re.compile(rb"""(?i)(?:charset|encoding)\s*=\s*["']?([\w-]+)""")
_TEXT_BLOCKS = "h1, h2, h3, h4, h5, h6, p, caption, div, center"


def read(content: bytes) -> Iterator[Grid]:
    return _grids([_as_utf8(content)])


def read_archive(content: bytes) -> Iterator[Grid]:
    """A single-file web page: each sheet is one of its parts."""
    parts = (part for part in email.message_from_bytes(content).walk() if part.get_content_type() == "text/html")
    pages = ((part.get_payload(decode=True), part.get_content_charset()) for part in parts)
    return _grids([_as_utf8(page, charset or "") for page, charset in pages if isinstance(page, bytes)])


def _as_utf8(content: bytes, charset: str = "") -> bytes:
    """Exports often declare one encoding and use another, but hardly any other text passes for UTF-8."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16").encode()
    declared = found[1].decode() if (found := _CHARSET.search(content[:4096])) else charset
    western = re.fullmatch("(?i)iso-8859-1|latin-?1|(us-)?ascii|", declared)
    for encoding in ("utf-8-sig", "cp1252" if western else declared):
        with suppress(UnicodeDecodeError, LookupError):
            return content.decode(encoding).encode()
    return content.decode("cp1252").encode()


def _grids(pages: list[bytes]) -> Iterator[Grid]:
    tally = Tally((b"<tr",), (b"<td", b"<th>", b"<th "))
    for page in map(bytes.lower, pages):
        tally.measure(io.BytesIO(page))
        closings = _NESTING.findall(page)
        if closings.count(b"") - closings.count(b"/") > _DEEPEST:
            raise TooLarge
        if page.rfind(b"<table") > page.rfind(b"</table"):
            raise ValueError("cut short")
    grids = [grid for page in pages if (grid := _page(page)).rows]
    if not grids:
        raise NoTable
    for number, grid in enumerate(grids if len(grids) > 1 else (), 1):
        grid.name = str(number)
    yield from grids


def _page(page: bytes) -> Grid:
    """As a spreadsheet opens it: its tables and the text around them, one under the other."""
    tree, grid = LexborHTMLParser(page), Grid("", False)
    if not tree.css_first("table"):
        return grid
    tree.strip_tags(["script", "style"])
    for line_break in tree.css("br"):
        line_break.replace_with(" ")
    frames = {parent.mem_id for table in tree.css("table") for parent in _ancestors(table)}
    spans: dict[int, tuple[int, Cell]] = {}  # by column: the last row that a cell from above covers, and the cell
    number = 0
    for node in tree.css(f"tr, {_TEXT_BLOCKS}"):
        if node.mem_id in frames:
            continue
        if node.tag == "tr":
            number += 1
            grid.add(number, _cells(node, number, spans, grid))
            if "hidden" in node.attributes or _HIDDEN.search(node.attributes.get("style") or ""):
                grid.hidden_rows.add(number)
        elif node.tag == "caption" or (node.parent and node.parent.mem_id in frames):
            number += 1
            grid.add(number, [_text(node)])
    return grid


def _ancestors(node: LexborNode) -> Iterator[LexborNode]:
    while node.parent:
        node = node.parent
        yield node


def _cells(row: LexborNode, number: int, spans: dict[int, tuple[int, Cell]], grid: Grid) -> list[Cell]:
    cells: list[Cell] = []

    def take_from_above() -> None:
        while (span := spans.get(len(cells))) and span[0] >= number:
            grid.merged.update([(number, len(cells))] if span[1] != "" else ())
            cells.append(span[1])

    for node in row.iter():
        if node.tag in ("td", "th"):
            if spans:
                take_from_above()
            attributes = node.attributes
            exact = attributes.get("x:num")  # Excel keeps here the digits that the cell does not show
            text = _text(node)
            cell = number_cell(float(exact)) if exact and re.fullmatch(r"[-\d.,€\s]+(?<!-\d\d)", text) else text
            own = [cell, *[""] * (_span(attributes.get("colspan")) - 1)]
            if (rows := _span(attributes.get("rowspan"), 65534)) > 1:
                spans.update({len(cells) + at: (number + rows - 1, part) for at, part in enumerate(own)})
                if len(spans) > MAX_COLUMNS:
                    raise TooLarge
            cells += own
            if len(cells) > SPREADSHEET_COLUMNS:
                raise TooLarge
    take_from_above()
    return cells


def _span(text: str | None, most: int = MAX_COLUMNS) -> int:
    return min(int(text), most) if text and text.strip().isdecimal() and len(text) < 9 else 1


def _text(node: LexborNode) -> str:
    return " ".join(node.text().split())
