"""Rows that must wait for others of the same network or supply point, on disk where they are many."""

import zlib
from typing import Any

from registers.files.scratch import Packing, Shelves
from registers.imports.sheets import Place, Sheet
from registers.imports.tables import Row

_SHELVES = 256


class RowShelves(Shelves[Row]):
    """Rows with the same value in `field` share a shelf."""

    def __init__(self, field: str) -> None:
        super().__init__(_RowPacking())
        self._field = field

    def keep(self, row: Row) -> None:
        self.add(zlib.crc32(ascii(row.values.get(self._field)).encode()) % _SHELVES, row)


class _RowPacking(Packing[Row]):
    def __init__(self) -> None:
        self._origins: dict[tuple[int, int], tuple[Sheet, Any]] = {}

    def pack(self, items: list[Row]) -> Any:
        packed = []
        for row in items:
            origin = (id(row.sheet), id(row.place.headers))
            self._origins[origin] = row.sheet, row.place.headers
            packed.append((origin, row.values, str(row.place), row.operator, row.detail, row.sums_up))
        return packed

    def unpack(self, packed: Any) -> list[Row]:
        rows = []
        for origin, values, text, operator, detail, sums_up in packed:
            place = Place(text)
            sheet, place.headers = self._origins[origin]
            rows.append(Row(values, place, sheet, operator).detailed(detail, sums_up))
        return rows
