"""The installation's secret key: `MTLT_SECRET_KEY`, or else one generated into the data folder."""

import os
import secrets
from pathlib import Path

from mtlt_site.folders import write_private

FILE_NAME = "secret_key"


def read(data_folder: Path) -> str:
    """Empty if there is none yet."""
    try:
        return os.environ.get("MTLT_SECRET_KEY") or (data_folder / FILE_NAME).read_text("utf-8").strip()
    except OSError:
        return ""


def ensure(data_folder: Path) -> str:
    if not read(data_folder):
        write_private(data_folder / FILE_NAME, secrets.token_urlsafe(48))
    return os.environ.get("MTLT_SECRET_KEY") or (data_folder / FILE_NAME).read_text("utf-8").strip()
