"""Files on disk, each named by the SHA-256 of its bytes."""

import hashlib
import io
import os
import shutil
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from django.conf import settings
from django.utils.translation import gettext as _

from registers.refusals import Refused


def path_of(sha256: str) -> Path:
    return Path(settings.DOCUMENTS_DIR) / sha256[:2] / sha256


def digest_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def is_intact(sha256: str) -> bool:
    path = path_of(sha256)
    return path.is_file() and digest_of(path) == sha256


@dataclass(eq=False)
class Upload:
    """A file on its way into the store."""

    name: str
    content: bytes | Path
    private: bool = False  # it holds customers' personal data

    @property
    def stored_name(self) -> str:
        """Printable, and cut at the front so that it keeps its extension."""
        return "".join(c if c.isprintable() else "_" for c in self.name)[-255:]

    def open(self) -> BinaryIO:
        return io.BytesIO(self.content) if isinstance(self.content, bytes) else self.content.open("rb")

    @cached_property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest() if isinstance(self.content, bytes) else digest_of(self.content)

    def store(self) -> str:
        """On disk for good before the row that names it commits; a crash leaves at most a file that no row names."""
        target = path_of(self.sha256)
        try:
            if not target.exists():
                self._write(target)
        except OSError as error:
            message = _("Impossibile conservare il documento %(name)s (%(cause)s): nulla è stato registrato.")
            raise Refused(message % {"name": self.name, "cause": error.strerror}) from error
        return self.sha256

    def _write(self, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        handle, partial = tempfile.mkstemp(dir=target.parent, prefix=".partial-")
        try:
            with os.fdopen(handle, "wb") as copy, self.open() as source:
                shutil.copyfileobj(source, copy)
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
