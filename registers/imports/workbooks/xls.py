"""Excel 97-2003, through xlrd: unlike calamine it tells an error from an empty cell."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from registers.imports.cells import Cell
from registers.imports.workbooks.grid import Encrypted, Grid, moment_cell, number_cell, telling_format

# An XLSX with a password is wrapped in the container of the older format.
_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")


def read(content: bytes) -> Iterator[Grid]:
    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or _ENCRYPTED_XLSX in content:
            raise Encrypted from error
        raise
    codes = {key: format_.format_str or "" for key, format_ in book.format_map.items()}
    formats = [telling_format(codes.get(style.format_key, "")) for style in book.xf_list]
    for sheet in book.sheets():
        grid = Grid(sheet.name, bool(sheet.visibility))
        for number, cells in enumerate(sheet.get_rows(), 1):
            grid.add(number, [_cell(cell, formats, book.datemode) for cell in cells])
        grid.hidden_rows = {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden}
        for before_first, last, column, _after_last_column in sheet.merged_cells:
            grid.merge_down(before_first + 1, last, column)
        yield grid


def _cell(cell: Any, formats: list[str], date_system: int) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            return number_cell(cell.value, formats[cell.xf_index])
        case xlrd.XL_CELL_DATE:
            try:
                return moment_cell(xlrd.xldate_as_datetime(cell.value, date_system), formats[cell.xf_index])
            except OverflowError:
                return number_cell(cell.value)
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
    return str(cell.value).strip()
