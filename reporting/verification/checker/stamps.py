"""What the standard library can check of a time stamp: what it is about, but not who signed it."""

import hashlib
import zipfile
from collections.abc import Iterator

from reporting.verification.checker.basics import Fault, gettext_noop
from reporting.verification.checker.chains import check_receipts


def stamps_in(bundle: zipfile.ZipFile) -> list[tuple[str, bytes, bytes]]:
    """Each one's name, stamped text and token."""
    names = [name[:-4] for name in bundle.namelist() if name.startswith("stamps/") and name.endswith(".tst")]
    return [(name, bundle.read(f"{name}.txt"), bundle.read(f"{name}.tst")) for name in names]


def stamped_receipt(statement: bytes) -> str:
    return statement.decode().partition("\n")[0].removeprefix("# ")


def check_stamps(stamps: list[tuple[str, bytes, bytes]], hashes: dict[str, dict[int, str]]) -> Iterator[Fault]:
    for name, statement, token in stamps:
        if hashlib.sha256(statement).digest() not in token or any(check_receipts([stamped_receipt(statement)], hashes)):
            yield gettext_noop("La marca temporale %(name)s attesta un registro diverso da questo."), {"name": name}
