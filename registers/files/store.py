"""The stored files, each named by the SHA-256 of its bytes: in the data folder, or in an S3-compatible store."""

import hashlib
import io
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from django.conf import settings
from django.utils.translation import gettext as _

from registers.files.places import Folder, Place, StoreDown, holds_intact
from registers.refusals import Refused

DOCUMENTS, WAITING = "documents", "staged"  # kept for good, and kept until an import is confirmed


def folder_of(area: str) -> Place:
    return Folder(Path(settings.DOCUMENTS_DIR) if area == DOCUMENTS else Path(settings.DATA_DIR) / area)


def place_of(area: str) -> Place:
    if not settings.STORAGE:
        return folder_of(area)
    from registers.files.bucket import Bucket  # its libraries are optional

    return Bucket(settings.STORAGE, area, Path(settings.COPIES_DIR))


def _name(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


def open_document(sha256: str) -> BinaryIO:
    """The stored bytes themselves, fetched as they are read. Raises `FileNotFoundError`, or `StoreDown`."""
    return place_of(DOCUMENTS).open(_name(sha256))


def is_intact(sha256: str) -> bool:
    """Of the stored bytes, never of a copy. Raises `StoreDown` when there is no telling."""
    return holds_intact(place_of(DOCUMENTS), _name(sha256))


def path_of(sha256: str) -> Path:
    """To read from: the file, or this machine's copy of it. It does not exist if the document is lost."""
    return place_of(DOCUMENTS).local(_name(sha256))


def intact_path(sha256: str) -> Path | None:
    """As `path_of`, with its hash just checked."""
    path = path_of(sha256)
    if not path.is_file():
        return None
    if digest_of(path) == sha256:
        return path
    if not settings.STORAGE:
        return None
    path.unlink(missing_ok=True)  # only the copy is damaged
    return path if path_of(sha256).is_file() else None


def kept_file(sha256: str, name: str) -> Path:
    """As `intact_path`, but a file that is lost or altered is refused by its name."""
    if not (path := intact_path(sha256)):
        message = _(
            "Il file %(name)s manca dall’archivio o è stato alterato: va ripristinato da una copia di sicurezza."
        )
        raise Refused(message % {"name": name})
    return path


def digest_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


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
        """Stored for good before the row that names it commits; a crash leaves at most a file that no row names."""
        self.keep(place_of(DOCUMENTS), _name(self.sha256))
        return self.sha256

    def keep(self, place: Place, name: str) -> None:
        message = _("Impossibile conservare il documento %(name)s (%(cause)s): nulla è stato registrato.")
        try:
            if not place.has(name):
                with self.open() as source:
                    place.put(name, source)
        except OSError as error:
            raise Refused(message % {"name": self.name, "cause": error.strerror}) from error
        except StoreDown as down:
            raise StoreDown(down.cause, f"{down} {_('Nulla è stato registrato.')}") from down
