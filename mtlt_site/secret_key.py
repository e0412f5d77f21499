"""The installation's secret key: `MTLT_SECRET_KEY`, or else one generated into the data folder.

Former keys only open what they once sealed, such as the second factors in a restored backup.
"""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from mtlt_site.folders import write_private

_CURRENT, _FORMER = "secret_key", "former_secret_keys"


def current(data_folder: Path) -> str:
    """Empty if there is none yet."""
    return os.environ.get("MTLT_SECRET_KEY") or "".join(_keys_in(data_folder / _CURRENT))


def ensure(data_folder: Path) -> str:
    if not current(data_folder):
        write_private(data_folder / _CURRENT, secrets.token_urlsafe(48))
    return os.environ.get("MTLT_SECRET_KEY") or (data_folder / _CURRENT).read_text("utf-8").strip()


def former(data_folder: Path) -> list[str]:
    keys = [*os.environ.get("MTLT_FORMER_SECRET_KEYS", "").split(), *stored(data_folder)]
    return [key for key in keys if key != current(data_folder)]


def stored(data_folder: Path) -> list[str]:
    """The keys that exist nowhere but in the data folder."""
    return [*_keys_in(data_folder / _CURRENT), *_keys_in(data_folder / _FORMER)]


def keep_as_former(data_folder: Path, keys: Iterable[str]) -> None:
    kept = dict.fromkeys([*_keys_in(data_folder / _FORMER), *keys])
    write_private(data_folder / _FORMER, "\n".join(kept), replace=True)


def _keys_in(path: Path) -> list[str]:
    try:
        return path.read_text("utf-8").split()
    except OSError:  # a command that needs no key must run even where the data folder is closed to it
        return []
