"""Counts a workbook's markup before anything parses it, so that a file past a limit is refused at once."""

from typing import IO

from registers.imports.cells import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, SPREADSHEET_COLUMNS
from registers.imports.workbooks.grid import TooLarge

_CHUNK_BYTES = 1 << 20
_VALUE_ENDS = (b"</v>", b"</is>", b"</Data>", b" office:value-type=")


class Tally:
    """Of all the sheets of one file. Empty cells count too: they cost as much to parse."""

    def __init__(self, row_tags: tuple[bytes, ...], cell_tags: tuple[bytes, ...]) -> None:
        self.row_tags, self.cell_tags = row_tags, cell_tags
        self.rows = self.cells = 0

    def measure(self, stream: IO[bytes]) -> None:
        in_this_row = 0
        while chunk := stream.read(_CHUNK_BYTES):
            rows, cells = (sum(map(chunk.count, tags)) for tags in (self.row_tags, self.cell_tags))
            self.rows, self.cells = self.rows + rows, self.cells + cells
            in_this_row = cells // (rows + 1) if rows else in_this_row + cells
            if sum(map(chunk.count, _VALUE_ENDS)) > (rows + 1) * MAX_COLUMNS:
                raise TooLarge
            if self.rows > MAX_ROWS + 1 or self.cells > MAX_CELLS or in_this_row > SPREADSHEET_COLUMNS:
                raise TooLarge
