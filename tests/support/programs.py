"""What a test needs from the machine. On a user's machine its absence is a skip; in CI it is a failure."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def need(*names):
    """The path of the first of these programs that is installed."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found


@pytest.fixture
def shared():
    """The reference folder beside the checkout, whose files may not be copied into the project."""
    if not SHARED.is_dir():
        pytest.skip("../shared is absent")
    return SHARED
