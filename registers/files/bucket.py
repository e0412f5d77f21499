"""Files in an S3-compatible store, which several machines can share. It needs the `s3` extra."""

import errno
import hashlib
import io
import os
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import IO, Any, BinaryIO

from boto3.exceptions import Boto3Error
from botocore.exceptions import BotoCoreError, ClientError, SSLError
from django.utils.translation import gettext as _

from registers.files.places import StoreDown, digest_in
from registers.files.s3_client import client

ANSWER_SECONDS, TRANSFER_SECONDS = 3, 60
COPIES_KEPT_SECONDS = 6 * 3600
_FIRST_WINDOW, _WIDEST_WINDOW = 2**18, 2**24
_NAME = re.compile("[^/]+/[0-9a-f]{64}")


class Bucket:
    """Every transfer begins with a short question, so that a store that hangs is found out in seconds."""

    def __init__(self, address: dict[str, str], area: str, copies: Path) -> None:
        address = {**address, "location": f"{address['location']}/{area}".lstrip("/")}
        self.prefix, self.copies = address["location"] + "/", copies
        self.asking, self.moving = client(address, seconds=ANSWER_SECONDS), client(address, seconds=TRANSFER_SECONDS)

    def has(self, name: str) -> bool:
        with _answering():
            return self.asking.exists(name)

    def open(self, name: str) -> BinaryIO:
        def fetch(first: int, last: int) -> bytes:
            with _answering():
                return self.moving.bucket.Object(self.prefix + name).get(Range=f"bytes={first}-{last}")["Body"].read()

        try:
            with _answering():
                return io.BufferedReader(_Ranges(fetch, self.asking.size(name)))
        except FileNotFoundError:
            self._find_bucket()  # a wrong bucket gives the same answer as a lost file
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), name) from None

    def local(self, name: str) -> Path:
        """A copy, made only of bytes that match their hash. As a name never changes content, it is never stale."""
        copy = self._copy_of(name)
        try:
            os.utime(copy)
        except FileNotFoundError:
            with suppress(FileNotFoundError), self.open(name) as source:
                self._drop_old_copies()
                _keep_if_intact(source, copy, digest_in(name))
        return copy

    def put(self, name: str, source: IO[bytes]) -> None:
        with _answering():
            self.moving.save(name, source)

    def remove(self, name: str) -> None:
        self._copy_of(name).unlink(missing_ok=True)
        with _answering():
            self.asking.delete(name)

    def listing(self) -> Iterator[tuple[str, datetime]]:
        self._find_bucket()
        with _answering():
            for found in self.moving.bucket.objects.filter(Prefix=self.prefix):
                if _NAME.fullmatch(name := found.key.removeprefix(self.prefix)):
                    yield name, found.last_modified

    def is_ready(self) -> bool:
        try:
            self._find_bucket()
        except StoreDown:
            return False
        return True

    def _find_bucket(self) -> None:
        with _answering():
            self.asking.connection.meta.client.head_bucket(Bucket=self.asking.bucket_name)

    def _copy_of(self, name: str) -> Path:
        return self.copies / name.replace("/", "-")

    def _drop_old_copies(self) -> None:
        for path in self.copies.glob("*"):
            with suppress(FileNotFoundError):  # another process is at it too
                if path.stat().st_mtime < time.time() - COPIES_KEPT_SECONDS:
                    path.unlink()


def _keep_if_intact(source: IO[bytes], target: Path, sha256: str) -> None:
    """A full disk is no `OSError` to the caller, who would take the file for lost."""
    digest = hashlib.sha256()
    try:
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        handle, partial = tempfile.mkstemp(dir=target.parent, prefix="partial-")
        try:
            with os.fdopen(handle, "wb") as copy:
                while chunk := source.read(2**20):
                    digest.update(chunk)
                    copy.write(chunk)
                copy.flush()
                os.fsync(copy.fileno())
            if digest.hexdigest() == sha256:
                Path(partial).replace(target)
        finally:
            Path(partial).unlink(missing_ok=True)
    except OSError as error:
        raise StoreDown(_("copia locale: %(cause)s") % {"cause": error.strerror}) from error


@contextmanager
def _answering() -> Iterator[None]:
    """In our own words: the library's name the address, which is not for every user to see."""
    try:
        yield
    except ClientError as error:
        status = error.response["ResponseMetadata"]["HTTPStatusCode"]
        if error.response["Error"].get("Code") == "NoSuchBucket" or error.operation_name == "HeadBucket":
            causes = {403: _("chiavi di accesso rifiutate"), 404: _("il bucket non esiste")}
        else:
            causes = {403: _("chiavi di accesso rifiutate")}
        raise StoreDown(causes.get(status) or _("errore %(status)s") % {"status": status}) from error
    except SSLError as error:
        raise StoreDown(_("certificato non riconosciuto")) from error
    except (BotoCoreError, Boto3Error) as error:
        raise StoreDown(_("nessuna risposta")) from error


class _Ranges(io.RawIOBase):
    """Fetches only what is read, such as one invoice of an archive, in windows that widen as reading goes on."""

    def __init__(self, fetch: Callable[[int, int], bytes], size: int) -> None:
        self.fetch, self.size = fetch, size
        self.position, self.start, self.window = 0, 0, b""

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self.position = max(0, offset + (0, self.position, self.size)[whence])
        return self.position

    def readinto(self, buffer: Any) -> int:
        if self.position >= self.size:
            return 0
        end = self.start + len(self.window)
        if not self.start <= self.position < end:
            width = min(4 * len(self.window), _WIDEST_WINDOW) if self.position == end else 0
            length = min(max(width, _FIRST_WINDOW), self.size - self.position)
            window = self.fetch(self.position, self.position + length - 1)
            if len(window) != length:
                raise StoreDown(_("risposta incompleta"))
            self.start, self.window = self.position, window
        part = memoryview(self.window)[self.position - self.start :][: len(buffer)]
        buffer[: len(part)] = part
        self.position += len(part)
        return len(part)
