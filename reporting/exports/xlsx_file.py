"""Tables as the sheets of a workbook. Only a `Formula` becomes a formula."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from registers.refusals import Refused
from reporting.exports.tables import Column, Formula, Given, Table, Value, plain

# A table with a caption has its title in row 1, the caption in row 2 and the header in row 3.
FIRST_CAPTIONED_ROW = 4
MOST_ROWS = 1_048_576
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "wrapped": {"text_wrap": True},
    "title": {"bold": True, "font_size": 14, "font_color": "#14508C"},
    "caption": {"font_color": "#55606F", "text_wrap": True},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#14508C", "text_wrap": True, "valign": "vcenter"},
    "given": {"font_color": "#0000C0", "bg_color": "#FFF9E5"},
    "total": {"bold": True, "top": 1},
}
_NARROW, _FIGURE, _WIDE, _WIDEST, _WIDEST_CAPTION = 12, 16, 30, 80, 130  # in characters


def sheet_name(title: str) -> str:
    return re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title)[:31].strip() or "-"


def missing_word() -> str:
    """What a formula with no value shows."""
    return _("mancante")


def column_letters(columns: Sequence[Column]) -> dict[str, str]:
    return {column.key: xl_col_to_name(place) for place, column in enumerate(columns)}


def xlsx_bytes(tables: Iterable[Table], *, names: dict[str, str] | None = None, made: datetime | None = None) -> bytes:
    """Titles must differ. `names` are defined names, each with its cell; the same `made` gives the same bytes."""
    stream = io.BytesIO()
    with Workbook(stream, {"constant_memory": True}) as book:
        book.set_properties({"created": made})
        writer = _Writer(book)
        for table in tables:
            writer.write(table)
        for name, cell in (names or {}).items():
            book.define_name(name, f"={cell}")
    return stream.getvalue()


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self._formats: dict[tuple[str, str, bool], Any] = {}

    def write(self, table: Table) -> None:
        sheet, columns = self.book.add_worksheet(sheet_name(table.title)), table.columns
        rows = list(table.rows)
        widths = [_width(column, (row[place] for row in rows)) for place, column in enumerate(columns)]
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        header = self._heading(sheet, table, widths) if table.caption else 0
        lines = max(-(-len(column.label) // (width - 3)) for column, width in zip(columns, widths, strict=True))
        sheet.set_row(header, 15 * lines + 4)
        for place, column in enumerate(columns):
            sheet.write_string(header, place, column.label, self._format("header", right=column.figure))
        letters, last = column_letters(columns), header
        for last, row in enumerate(rows, header + 1):
            if last + 1 >= MOST_ROWS:
                raise Refused(_("«%(title)s» ha più righe di quante ne contenga un foglio.") % {"title": table.title})
            self._row(sheet, last, columns, letters, row, "")
        if table.total:
            self._row(sheet, last + 1, columns, letters, table.total, "total")
        sheet.freeze_panes(header + 1, 0)
        sheet.repeat_rows(header)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)

    def _heading(self, sheet: Any, table: Table, widths: list[int]) -> int:
        sheet.write_string(0, 0, table.title, self._format("title"))
        spanned = max(count for count in range(1, len(widths) + 1) if sum(widths[:count]) <= _WIDEST_CAPTION)
        sheet.set_row(1, 15 * (len(table.caption) // sum(widths[:spanned]) + 1) + 4)
        if spanned > 1:
            sheet.merge_range(1, 0, 1, spanned - 1, "", self._format("caption"))
        sheet.write_string(1, 0, table.caption, self._format("caption"))
        return FIRST_CAPTIONED_ROW - 2

    def _row(
        self,
        sheet: Any,
        row: int,
        columns: Sequence[Column],
        letters: dict[str, str],
        cells: Sequence[Value],
        usual: str,
    ) -> None:
        addresses = {key: f"{letter}{row + 1}" for key, letter in letters.items()}
        for place, (column, cell) in enumerate(zip(columns, cells, strict=True)):
            value, style = plain(cell), "given" if isinstance(cell, Given) else usual
            if isinstance(value, bool):
                value = _("sì") if value else _("no")
            if isinstance(cell, Formula):
                stored = float(value) if isinstance(value, Decimal) else missing_word() if value is None else value
                shown = self._format(style, _pattern(column.places_of(cell)), column.figure)
                sheet.write_formula(row, place, cell.text.format_map(addresses), shown, stored)
            elif isinstance(value, Decimal | int):
                shown = self._format(style, _pattern(column.places_of(cell)), column.figure)
                sheet.write_number(row, place, float(value), shown)
            elif isinstance(value, date):
                sheet.write_datetime(row, place, value, self._format(style, "dd/mm/yyyy", column.figure))
            elif value:
                sheet.write_string(
                    row,
                    place,
                    value,
                    self._format("wrapped" if column.wide and not style else style, "", column.figure),
                )
            elif style:
                sheet.write_blank(row, place, None, self._format(style))

    def _format(self, style: str, pattern: str = "", right: bool = False) -> Any:
        key = (style, pattern, right)
        if key not in self._formats:
            layout: dict[str, Any] = {
                "valign": "top",
                "align": "right" if right else "left",
                "num_format": pattern or "General",
            }
            layout["indent"] = 0 if right else 1
            self._formats[key] = self.book.add_format({**layout, **_STYLES[style]})
        return self._formats[key]


def _width(column: Column, cells: Iterable[Value]) -> int:
    if column.figure:
        return _FIGURE
    longest = max((len(cell) + 5 for cell in cells if isinstance(cell, str)), default=0)
    return min(max(longest, _WIDE if column.wide else _NARROW), _WIDEST)


def _pattern(places: int | None) -> str:
    return "" if places is None else f"#,##0.{'0' * places}".rstrip(".")
