"""Walks a file, or the members of an archive and of the archives in it, within the limits."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from typing import IO, NamedTuple

from registers import zips
from registers.messages import Message, Unreadable, gettext_noop

MB = 1 << 20
MAX_INVOICE_BYTES = 5 * MB
MAX_ARCHIVE_BYTES = 2048 * MB
MAX_MEMBERS = 1_000_000
MAX_NESTING = 3
# An archive may expand to this many times its size, nested ones included, within these two bounds.
MAX_EXPANSION, ALWAYS_ALLOWED_BYTES, MAX_EXPANDED_BYTES = 200, 100 * MB, 20 * 1024 * MB

_OFFICE_FILES = (".xlsx", ".xlsm", ".docx", ".ods", ".odt")


class Member(NamedTuple):
    name: str  # its path in the archive; empty for a file on its own
    location: str  # what `extract` takes
    content: bytes  # only its start, if it is past the limit
    size: int
    progress: float  # how much of the whole file is done after it, from 0 to 1
    fault: Message | None = None


@dataclass
class _Allowance:
    members: int
    bytes: int

    def admit(self, archive: zips.Zip) -> int:
        """Counts the archive's files, reading only its directory."""
        records, count, size = archive.measure(self.members) if archive.count <= self.members else (0, 0, 0)
        if max(records, archive.count) > self.members:
            raise Unreadable(gettext_noop("L’archivio contiene più di un milione di file: dividilo."))
        if size > self.bytes:
            message = gettext_noop("Estratto, l’archivio supererebbe %(times)s volte la sua dimensione o i 20 GB.")
            raise Unreadable(message, times=MAX_EXPANSION)
        self.members, self.bytes = self.members - records, self.bytes - size
        return max(count, 1)


def printable(name: str) -> str:
    return name if name.isprintable() else "".join(c if c.isprintable() else "_" for c in name)


def _too_large() -> Unreadable:
    return Unreadable(gettext_noop("L’archivio supera i 2 GB: dividilo."))


def members(stream: IO[bytes]) -> Iterator[Member]:
    """Raises `Unreadable` at once for an archive that is damaged or past a limit; a bad member carries its `fault`."""
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    start = stream.read(4096)
    if not zips.is_zip(start):
        return iter([Member("", "", start if size > MAX_INVOICE_BYTES else start + stream.read(), size, 1)])
    if size > MAX_ARCHIVE_BYTES:
        raise _too_large()
    allowance = _Allowance(MAX_MEMBERS, min(max(size * MAX_EXPANSION, ALWAYS_ALLOWED_BYTES), MAX_EXPANDED_BYTES))
    archive = zips.Zip(stream)
    return _walk(archive, allowance.admit(archive), allowance, 1)


def _walk(archive: zips.Zip, count: int, allowance: _Allowance, level: int) -> Iterator[Member]:
    for index, entry in enumerate(archive):
        name = printable(entry.name)
        member = Member(name[-300:], str(entry.position), b"", entry.size, (index + 1) / count)
        try:
            chunks = archive.chunks(entry)
            start = next(chunks, b"")
            if not zips.is_zip(start) or name.lower().endswith(_OFFICE_FILES):
                yield member._replace(content=start if entry.size > MAX_INVOICE_BYTES else start + b"".join(chunks))
                continue
            if level == MAX_NESTING:
                message = gettext_noop("Ci sono più di %(limit)s archivi uno nell’altro: estrai questo e importalo.")
                raise Unreadable(message, limit=MAX_NESTING)
            if entry.size > MAX_ARCHIVE_BYTES:
                raise _too_large()
            with _spooled(chain([start], chunks)) as copy:
                inner = zips.Zip(copy)
                for found in _walk(inner, allowance.admit(inner), allowance, level + 1):
                    yield found._replace(
                        name=f"{member.name}/{found.name}",
                        location=f"{member.location}/{found.location}",
                        progress=(index + found.progress) / count,
                    )
        except Unreadable as fault:
            yield member._replace(fault=fault.message)


def _spooled(chunks: Iterator[bytes]) -> IO[bytes]:
    with ExitStack() as on_failure:
        copy = on_failure.enter_context(tempfile.SpooledTemporaryFile(8 * MB))
        for chunk in chunks:
            copy.write(chunk)
        on_failure.pop_all()
    return copy


def extract(stream: IO[bytes], location: str) -> bytes:
    """The bytes of the member that `members` found at `location`."""
    with ExitStack() as copies:
        for position in filter(None, location.split("/")):
            archive = zips.Zip(stream)
            stream = copies.enter_context(_spooled(archive.chunks(archive.entry_at(int(position)))))
        stream.seek(0)
        return stream.read()
