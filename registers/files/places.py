"""What a place that keeps files can do, and the default one: a folder on this machine."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, BinaryIO, Protocol

from django.utils.translation import gettext as _

from registers.refusals import Problem, Refused


class StoreDown(Refused):
    """The store gave no answer, which says nothing about any file in it. No `OSError`: those mean a lost file."""

    def __init__(self, cause: str, message: str = "") -> None:
        self.cause = cause
        message = message or _(
            "L’archivio dei documenti non è raggiungibile (%(cause)s). "
            "Riprova tra qualche minuto; se continua, avvisa l’amministratore."
        ) % {"cause": cause}
        super().__init__([Problem(message, code="unavailable")])


class Place(Protocol):
    """A file's name is `group/SHA-256 of its bytes`. Any method may raise `StoreDown`."""

    def has(self, name: str) -> bool: ...

    def open(self, name: str) -> BinaryIO:
        """The bytes as the place holds them now, seekable. Raises `FileNotFoundError`."""

    def local(self, name: str) -> Path:
        """A path on this machine to read it from, which does not exist if the file is lost."""

    def put(self, name: str, source: IO[bytes]) -> None:
        """Whole or not at all, and for good by the time it returns."""

    def remove(self, name: str) -> None: ...

    def listing(self) -> Iterator[tuple[str, datetime]]:
        """Each file's name, and when it was written."""

    def is_ready(self) -> bool: ...


def digest_in(name: str) -> str:
    return name.rpartition("/")[2]


def holds_intact(place: Place, name: str) -> bool:
    try:
        with place.open(name) as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == digest_in(name)  # type: ignore[call-overload]
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return False


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root

    def has(self, name: str) -> bool:
        return self.local(name).exists()

    def open(self, name: str) -> BinaryIO:
        return self.local(name).open("rb")

    def local(self, name: str) -> Path:
        return self.root / name

    def put(self, name: str, source: IO[bytes]) -> None:
        target = self.local(name)
        target.parent.mkdir(parents=True, exist_ok=True)
        handle, partial = tempfile.mkstemp(dir=target.parent, prefix=".partial-")
        try:
            with os.fdopen(handle, "wb") as copy:
                shutil.copyfileobj(source, copy, 2**20)
                copy.flush()
                os.fsync(copy.fileno())
            Path(partial).replace(target)
        finally:
            Path(partial).unlink(missing_ok=True)
        if os.name == "posix":
            folder = os.open(target.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)

    def remove(self, name: str) -> None:
        self.local(name).unlink(missing_ok=True)
        with suppress(OSError):  # unless it was the last of its group
            self.local(name).parent.rmdir()

    def listing(self) -> Iterator[tuple[str, datetime]]:
        for path in sorted(self.root.glob("*/" + "[0-9a-f]" * 64)):
            with suppress(FileNotFoundError):
                yield path.relative_to(self.root).as_posix(), datetime.fromtimestamp(path.stat().st_mtime, UTC)

    def is_ready(self) -> bool:
        nearest = next(path for path in (self.root, *self.root.parents) if path.exists())
        return nearest.is_dir() and os.access(nearest, os.W_OK)
