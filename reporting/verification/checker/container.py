"""The zip and its members, against the manifest."""

import hashlib
import json
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from reporting.verification.checker.basics import Fault, gettext_noop

MOST_BYTES_AT_ONCE, MOST_EXPANSION = 2**29, 200
SEAL = b"sha256:"  # the zip's comment: this, then the digest of every byte before the comment


def digest(stream: Any, size: int = sys.maxsize) -> str:
    hasher = hashlib.sha256()
    while block := stream.read(min(size, 2**20)):
        hasher.update(block)
        size -= len(block)
    return hasher.hexdigest()


def check_files(path: Path, bundle: zipfile.ZipFile) -> Iterator[Fault]:
    size, members = path.stat().st_size, [member for member in bundle.infolist() if not member.is_dir()]
    if sum(member.file_size for member in members) > MOST_EXPANSION * size or any(
        member.file_size > MOST_BYTES_AT_ONCE for member in members if member.filename.endswith((".json", ".sha256"))
    ):
        yield gettext_noop("Il file %(name)s si espande oltre il limite."), {"name": path.name}
        raise ValueError
    with path.open("rb") as whole:
        before, comment = digest(whole, size - len(SEAL) - 64), whole.read()
    if (bundle.comment or comment.startswith(SEAL)) and comment != SEAL + before.encode():
        yield gettext_noop("Il file %(name)s è stato alterato."), {"name": path.name}
    expected = {"manifest.json": bundle.read("manifest.sha256").decode().removesuffix("  manifest.json\n")}
    expected |= json.loads(bundle.read("manifest.json"))["files"]
    for member in members:
        if member.filename != "manifest.sha256":
            try:
                found = digest(bundle.open(member))
            except Exception:  # zipfile's and zlib's, for a damaged member
                found = ""
            named_by = member.filename.removeprefix("documents/") if member.filename.startswith("documents/") else found
            if member.filename not in expected:
                yield gettext_noop("Il file %(name)s non è nel manifesto."), {"name": member.filename}
            elif not expected.pop(member.filename) == found == named_by:
                yield gettext_noop("Il file %(name)s è stato alterato."), {"name": member.filename}
    for name in expected:
        yield gettext_noop("Manca il file %(name)s."), {"name": name}
