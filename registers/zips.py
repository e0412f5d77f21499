"""Reads a zip one entry at a time. `zipfile` holds the whole directory in memory: 500 MB for a million members."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import IO, NamedTuple

from registers.messages import Unreadable, gettext_noop

_END, _END_64 = struct.Struct("<4s6xHLL2x"), struct.Struct("<4s28xQQQ")
_CENTRAL, _LOCAL = struct.Struct("<4s4xHH4xLLLHHH8xL"), struct.Struct("<4s22xHH")
_LOCATOR_BYTES, _SEE_ZIP64 = 20, 0xFFFFFFFF
_STORED, _DEFLATED = 0, 8
_ENCRYPTED = 1
_MOST_EXTRA_FIELDS = 16
_SIZES = struct.Struct("<4s20xLHHH")  # of a record in the directory
_CHUNK = 1 << 16
_LONGEST_RECORD = _CENTRAL.size + 3 * 0xFFFF


def is_zip(start: bytes) -> bool:
    return start.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def damaged() -> Unreadable:
    return Unreadable(gettext_noop("L’archivio zip è troncato o danneggiato: scaricalo di nuovo."))


class ZipEntry(NamedTuple):
    position: int  # of its record in the directory: enough to find it again
    following: int
    name: str
    size: int
    packed_size: int
    start: int
    flags: int
    method: int
    crc: int


class Zip:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._length = stream.seek(0, io.SEEK_END)
        tail_start = max(0, self._length - _END.size - 0xFFFF)
        found = self._read(tail_start, self._length - tail_start).rfind(b"PK\x05\x06")
        if found < 0:
            raise damaged()
        end = tail_start + found
        self.count, size, self._first = self._unpack(_END, end, b"PK\x05\x06")
        end_64 = end - _LOCATOR_BYTES - _END_64.size
        if end_64 >= 0 and self._read(end_64, 4) == b"PK\x06\x06":
            self.count, size, self._first = self._unpack(_END_64, end_64, b"PK\x06\x06")
        self._last = self._first + size

    def _read(self, position: int, size: int) -> bytes:
        if position + size > self._length:
            raise damaged()
        self._stream.seek(position)
        return self._stream.read(size)

    def _unpack(self, layout: struct.Struct, position: int, signature: bytes) -> list[int]:
        found, *values = layout.unpack(self._read(position, layout.size))
        if found != signature:
            raise damaged()
        return values

    def __iter__(self) -> Iterator[ZipEntry]:
        """The files, without the folders."""
        position = self._first
        while position < self._last:
            entry = self.entry_at(position)
            position = entry.following
            if entry.size or not entry.name.endswith("/"):
                yield entry

    def measure(self, most: int) -> tuple[int, int, int]:
        """Its records, its files and their expanded bytes. It stops past `most` records, whatever the end declares."""
        records = files = expanded = 0
        position = block_start = self._first
        block = b""
        while position < self._last and records <= most:
            block_end = block_start + len(block)
            if block_end < min(position + _LONGEST_RECORD, self._length):
                block_start, block = position, self._read(position, min(16 * _CHUNK, max(self._length - position, 0)))
            at = position - block_start
            if at + _CENTRAL.size > len(block):
                raise damaged()
            signature, size, name, extra, comment = _SIZES.unpack_from(block, at)
            if signature != b"PK\x01\x02":
                raise damaged()
            last = at + _CENTRAL.size + name
            if size == _SEE_ZIP64:
                size = next(_zip64_values(block[last : last + extra]), size)
            records, expanded = records + 1, expanded + size
            files += bool(size) or block[last - 1 : last] not in b"/\\"
            position += _CENTRAL.size + name + extra + comment
        return records, files, expanded

    def entry_at(self, position: int) -> ZipEntry:
        flags, method, crc, packed, size, name_bytes, extra_bytes, comment_bytes, start = self._unpack(
            _CENTRAL, position, b"PK\x01\x02"
        )
        rest = self._read(position + _CENTRAL.size, name_bytes + extra_bytes)
        if _SEE_ZIP64 in (size, packed, start):
            wide = _zip64_values(rest[name_bytes:])
            size, packed, start = (
                next(wide, value) if value == _SEE_ZIP64 else value for value in (size, packed, start)
            )
        try:
            name = rest[:name_bytes].decode()
        except UnicodeDecodeError:
            name = rest[:name_bytes].decode("cp437")
        following = position + _CENTRAL.size + name_bytes + extra_bytes + comment_bytes
        return ZipEntry(position, following, name.replace("\\", "/"), size, packed, start, flags, method, crc)

    def chunks(self, entry: ZipEntry) -> Iterator[bytes]:
        """Never more than the size that the directory declares, which is what the limits are checked on."""
        if entry.flags & _ENCRYPTED:
            raise Unreadable(gettext_noop("Il file è protetto da password: crea l’archivio senza."))
        if entry.method not in (_STORED, _DEFLATED):
            raise Unreadable(gettext_noop("Il file usa una compressione diversa da Deflate: crea un normale zip."))
        size = crc = 0
        try:
            for chunk in self._expanded(entry):
                size, crc = size + len(chunk), zlib.crc32(chunk, crc)
                if size > entry.size:
                    raise damaged()
                yield chunk
        except zlib.error:
            raise damaged() from None
        if (size, crc) != (entry.size, entry.crc):
            raise damaged()

    def _expanded(self, entry: ZipEntry) -> Iterator[bytes]:
        first = entry.start + _LOCAL.size + sum(self._unpack(_LOCAL, entry.start, b"PK\x03\x04"))
        last = first + entry.packed_size
        if entry.packed_size > 2 * entry.size + 1024:  # padding that would cost time and count against no limit
            raise damaged()
        inflater = zlib.decompressobj(-zlib.MAX_WBITS)
        for position in range(first, last, _CHUNK):
            packed = self._read(position, min(_CHUNK, last - position))
            if entry.method == _STORED:
                yield packed
                continue
            while not inflater.eof and (chunk := inflater.decompress(packed, _CHUNK)):
                yield chunk
                packed = inflater.unconsumed_tail


def _zip64_values(extra: bytes) -> Iterator[int]:
    """Writers put it first or nearly, so only the first few fields are looked at."""
    position = 0
    for _field in range(_MOST_EXTRA_FIELDS):
        if position + 4 > len(extra):
            return
        kind, size = struct.unpack_from("<HH", extra, position)
        if kind == 1:
            data = extra[position + 4 : position + 4 + min(size, 32)]
            yield from struct.unpack_from(f"<{len(data) // 8}Q", data)
        position += 4 + size
