"""Where the program's own files are, and where an installation keeps its data."""

import os
import tempfile
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates, static files and translations inside the package; a checkout keeps them beside it.
CHECKOUT = None if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
ASSETS = CHECKOUT or _PACKAGE


def data_folder() -> Path:
    """Never relative to the working directory unless the user says so: each command must find the same register."""
    if chosen := os.environ.get("MTLT_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    if CHECKOUT:
        return CHECKOUT / "data"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share").resolve() / "mtlt"


def environment_apart(folder: Path) -> dict[str, str]:
    """For an embedded register in that folder, with nothing of the one that this machine is set up for."""
    theirs = ("DATABASE_URL", "CELERY_BROKER_URL")
    kept = {name: value for name, value in os.environ.items() if not name.startswith("MTLT_") and name not in theirs}
    return {**kept, "MTLT_DATA_DIR": str(folder)}


def write_private(path: Path, text: str, *, replace: bool = False) -> None:
    """Whole or not at all, for the owner's eyes only. Of two processes that create one file, the first wins."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=path.parent, prefix=".partial-") as partial:
        partial.write(text)
        partial.flush()
        os.fsync(partial.fileno())
        if replace:
            path.unlink(missing_ok=True)
        try:
            os.link(partial.name, path)
        except FileExistsError:
            return
