"""Opens a return from another installation. It is data from a stranger: bounded, typed, and never run."""

import hashlib
import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.refusals import Refused
from reporting.returns import codec, package
from reporting.returns.declared import Declared, DeclaredMonth, declared_in, months_in
from reporting.seals.models import FORMATS

MAX_MEGABYTES, MAX_EXPANDED_MEGABYTES, MAX_MEMBERS = 50, 100, 50
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError)
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, RecursionError)


@dataclass(frozen=True)
class Opened:
    members: dict[str, bytes]
    sealed_names: dict[str, str]  # by format
    signed_name: str | None
    content: dict[str, Any]  # the sealed JSON
    declared: Declared
    months: list[DeclaredMonth]

    def sealed(self, format: str) -> bytes:
        return self.members[self.sealed_names[format]]

    @property
    def signed(self) -> bytes | None:
        return self.members[self.signed_name] if self.signed_name else None

    def basis(self) -> package.Basis:
        try:
            return codec.reader(package.Basis)(json.loads(self.members[package.BASIS]))
        except _MALFORMED as error:
            place = ".".join(error.args) if isinstance(error, codec.Malformed) else "–"
            message = _(
                "I dati del calcolo (%(name)s, voce %(place)s) sono danneggiati, o di una versione più recente del "
                "programma: aggiorna questa installazione, o chiedi di nuovo il file."
            )
            raise Refused(message % {"name": package.BASIS, "place": place}) from None


def open_return(upload: Upload) -> Opened:
    members = _members(upload)
    if package.MANIFEST not in members:
        raise _not_a_return()
    try:
        manifest = json.loads(members[package.MANIFEST])
        if manifest["format"] != package.FORMAT:
            raise Refused(_("Il file viene da una versione più recente del programma: aggiorna questa installazione."))
        listed = {name: _intact(members, name, sha256) for name, sha256 in manifest["files"].items()}
        names, signed = {format: manifest["sealed"][format] for format in FORMATS}, manifest["signed"]
        for name in filter(None, (*names.values(), package.BASIS, signed)):
            _intact(listed, name, manifest["files"].get(name))
        content = json.loads(listed[names["json"]])
        return Opened(listed, names, signed, content, declared_in(content), months_in(content))
    except _MALFORMED:
        raise _damaged() from None


def _members(upload: Upload) -> dict[str, bytes]:
    """By their bare names, so that a return unpacked and zipped again with its folder still opens."""
    too_large = _("Il file supera il limite di %(packed)s MB, %(expanded)s MB una volta aperto, o %(count)s file.")
    too_large %= {"packed": MAX_MEGABYTES, "expanded": MAX_EXPANDED_MEGABYTES, "count": MAX_MEMBERS}
    if upload.size > MAX_MEGABYTES * 2**20:
        raise Refused(too_large)
    with upload.open() as stream:
        content = stream.read()
    if not content.startswith(b"PK"):
        raise _not_a_return()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            files = [member for member in archive.infolist() if not member.is_dir()]
            names = [PurePosixPath(member.filename.replace("\\", "/")).name for member in files]
            if package.MANIFEST not in names:
                raise _not_a_return()
            if len(files) > MAX_MEMBERS or sum(member.file_size for member in files) > MAX_EXPANDED_MEGABYTES * 2**20:
                raise Refused(too_large)
            if len(set(names)) < len(names):  # a person and this reader might each open a different one
                raise Refused(_("Lo zip contiene due file con lo stesso nome: carica una comunicazione per zip."))
            return {name: _read(archive, member) for name, member in zip(names, files, strict=True)}
    except (*_DAMAGE, ValueError):
        raise _damaged() from None


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more than the directory declares, which is what the limit was checked on."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(member) as stream:
        return stream.read(member.file_size)


def _intact(members: dict[str, bytes], name: str, sha256: str | None) -> bytes:
    if name not in members or hashlib.sha256(members[name]).hexdigest() != sha256:
        message = _("Nello zip %(name)s manca o è stato modificato: chiedi di nuovo il file all’esercente.")
        raise Refused(message % {"name": ascii(name[:100])})
    return members[name]


def _not_a_return() -> Refused:
    return Refused(
        _(
            "Non è una comunicazione da ricevere. Serve lo zip che l’esercente scarica con «Per il regolatore» "
            "nella sua «Comunicazione annuale», o con «report --format return»."
        )
    )


def _damaged() -> Refused:
    return Refused(_("Lo zip è troncato o danneggiato: chiedi di nuovo il file all’esercente."))
