"""Reads a workbook on standard input, and pickles to standard output its grids or the reason why there are none."""

import gc
import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from zipfile import ZipFile

from registers.imports.cells import MAX_CELLS, MAX_EXPANDED_BYTES, MAX_ROWS, MAX_SHEETS
from registers.imports.workbooks.grid import Encrypted, Grid, NoTable, TooLarge

MAX_MEMORY_BYTES = 2 * 1024**3


def _grids(format_: str, content: bytes) -> Iterator[Grid]:
    if format_ == "xls":
        from registers.imports.workbooks import xls

        return xls.read(content)
    if format_ in ("html", "mhtml"):
        from registers.imports.workbooks import html

        return html.read(content) if format_ == "html" else html.read_archive(content)
    if format_ == "spreadsheetml":
        from registers.imports.workbooks import spreadsheetml

        return spreadsheetml.read(content)
    archive = ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MAX_EXPANDED_BYTES:
        raise TooLarge
    if format_ == "ods":
        from registers.imports.workbooks import ods

        return ods.read(archive)
    from registers.imports.workbooks import xlsx

    return xlsx.read(archive, content)


def _read(format_: str, content: bytes) -> list[Grid] | str:
    grids, cells, rows = [], 0, 0
    try:
        for grid in _grids(format_, content):
            grids.append(grid)
            cells, rows = cells + grid.size, rows + max(len(grid.rows) - 1, 0)
            if cells > MAX_CELLS or rows > MAX_ROWS or len(grids) > MAX_SHEETS:
                raise TooLarge
    except (TooLarge, MemoryError):
        return "too large"
    except Encrypted:
        return "encrypted"
    except NoTable:
        return "no table"
    except BaseException:  # each library has errors of its own, and a panic in Rust is not even an Exception
        return "damaged"
    return grids


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    gc.disable()  # cells make no cycles
    pickle.dump(_read(sys.argv[1], sys.stdin.buffer.read()), sys.stdout.buffer)
