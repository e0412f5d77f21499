"""Starts the server for its first user and stops it after its last.

Three file locks say everything, and the kernel releases them however a process ends: `turn` is held to start or stop
the server, `users` is shared by the commands that need it, and `alive` is inherited by the server's own processes.
"""

import fcntl
import hashlib
import os
import secrets
import shutil
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from django.utils.translation import gettext as _

from mtlt_site.embedded import programs
from mtlt_site.folders import write_private
from registers.refusals import Refused

USER = "mtlt"
_PATIENCE_SECONDS = 600  # crash recovery after a large import can be slow
_LOG_LIMIT_BYTES = 1_000_000
_SETTINGS = {
    "listen_addresses": "",
    "unix_socket_permissions": "0700",
    "jit": "off",
    "dynamic_shared_memory_type": "mmap",  # not in /dev/shm, which systemd empties when the account logs out
    "io_method": "sync",
    "shared_buffers": "64MB",  # the system caches the rest
    "wal_buffers": "8MB",
    "wal_init_zero": "off",  # a large import would write each new log file twice
    "work_mem": "32MB",
    "random_page_cost": "1.1",
    "log_min_error_statement": "panic",  # statements and details would put users' data in the log
    "log_error_verbosity": "terse",
    "log_checkpoints": "off",
}


class EmbeddedServer:
    def __init__(self, data_folder: Path, **settings: str) -> None:
        self.folder = data_folder / "database"
        self.cluster = self.folder / "cluster"
        self.log = self.folder / "server.log"
        self._password_file = self.folder / "pgpass"
        # A socket's path may have about 100 bytes, so it cannot be in the data folder.
        self._sockets = Path("/tmp", f"mtlt-{os.geteuid()}-{hashlib.sha256(bytes(data_folder)).hexdigest()[:16]}")
        self._settings = {**_SETTINGS, "unix_socket_directories": str(self._sockets), **settings}
        self._child: subprocess.Popen[bytes] | None = None
        self._wanted = False

    def connection_settings(self) -> dict[str, Any]:
        return {
            "ENGINE": "django.db.backends.postgresql",
            "HOST": str(self._sockets),
            "PORT": 5432,
            "NAME": "postgres",
            "USER": USER,
            "OPTIONS": {"passfile": str(self._password_file)},
        }

    @contextmanager
    def in_use(self) -> Iterator[None]:
        self.folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.folder.mkdir(mode=0o700, exist_ok=True)
        if self.folder.stat().st_uid != os.geteuid():
            message = _("La cartella %(folder)s appartiene a un altro utente del sistema: usa il suo account.")
            raise Refused(message % {"folder": self.folder})
        with self._lock_file("users") as users:
            try:
                with self._turn():
                    fcntl.flock(users, fcntl.LOCK_SH)
                    self._wanted = True
                    self._start()
                yield
            finally:
                with self._turn():
                    self._wanted = False
                    if _try_lock(users):
                        self._stop()
                    fcntl.flock(users, fcntl.LOCK_UN)

    def revive(self) -> None:
        """For a user that outlives the server: starts it again if it has died."""
        with self._turn():
            if self._wanted:
                self._start()

    def process_id(self) -> int | None:
        """The running server's, once it accepts connections."""
        try:
            lines = (self.cluster / "postmaster.pid").read_text("utf-8", "replace").splitlines()
            if lines[7].strip() == "ready" and self._alive():
                os.kill(int(lines[0]), 0)
                return int(lines[0])
        except (FileNotFoundError, IndexError, ProcessLookupError):
            pass
        return None

    def _lock_file(self, name: str) -> IO[bytes]:
        return (self.folder / f"{name}.lock").open("ab")

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with self._lock_file("turn") as turn:
            fcntl.flock(turn, fcntl.LOCK_EX)
            yield

    def _alive(self) -> bool:
        if self._child is not None and self._child.poll() is not None:
            self._child = None
        with self._lock_file("alive") as alive:
            return not _try_lock(alive)

    def _start(self) -> None:
        launched, deadline = False, time.monotonic() + _PATIENCE_SECONDS
        while self.process_id() is None:
            if time.monotonic() > deadline:
                raise self._failure()
            if not self._alive():
                if launched:
                    raise self._failure()
                self._launch()
                launched = True
            time.sleep(0.005)

    def _launch(self) -> None:
        if self.log.exists() and self.log.stat().st_size > _LOG_LIMIT_BYTES:
            self.log.replace(self.log.with_suffix(".log.1"))
        if not self.cluster.exists():
            self._create()
        _hand_over(self.cluster)
        # No process of the server lives, so these are leftovers, whatever program has their process number by now.
        (self.cluster / "postmaster.pid").unlink(missing_ok=True)
        shutil.rmtree(self._sockets, ignore_errors=True)
        self._sockets.mkdir(mode=0o700)
        _hand_over(self._sockets)
        options = [f"--{name}={value}" for name, value in self._settings.items()]
        with self._lock_file("alive") as alive, self.log.open("ab") as log:
            fcntl.flock(alive, fcntl.LOCK_EX)
            self._child = programs.launch(
                "postgres", self.cluster, *options, stdout=log, stderr=log, pass_fds=[alive.fileno()]
            )

    def _create(self) -> None:
        """Under another name until it is whole, so that an interrupted first start leaves nothing in the way."""
        for abandoned in self.folder.glob("partial-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        partial, password = self.folder / f"partial-{secrets.token_hex(4)}", secrets.token_urlsafe(32)
        partial.mkdir(mode=0o700)
        _hand_over(partial)
        write_private(self._password_file, f"*:*:*:{USER}:{password}\n", replace=True)
        options = [f"--username={USER}", "--auth=scram-sha-256", "--encoding=UTF8", "--no-instructions"]
        options += ["--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8", "--pwprompt"]
        if self._settings.get("fsync") == "off":
            options.append("--no-sync")
        with self.log.open("ab") as log:
            initdb = programs.launch("initdb", partial, *options, stdin=subprocess.PIPE, stdout=log, stderr=log)
            initdb.communicate(f"{password}\n{password}\n".encode())
        if initdb.returncode:
            raise self._failure()
        partial.rename(self.cluster)

    def _stop(self) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while self._alive() and time.monotonic() < deadline:
            if process := self.process_id():
                with suppress(ProcessLookupError):
                    os.kill(process, signal.SIGINT)  # PostgreSQL's fast shutdown
            time.sleep(0.005)
        shutil.rmtree(self._sockets, ignore_errors=True)

    def _failure(self) -> Refused:
        message = _("Il database incorporato non si avvia. Le ultime righe di %(log)s:") % {"log": self.log}
        return Refused("\n".join([message, *self.log.read_text("utf-8", "replace").splitlines()[-5:]]))


def _try_lock(file: IO[bytes]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _hand_over(folder: Path) -> None:
    """To the server's account alone, as PostgreSQL demands; a copied data folder may have lost owner and mode."""
    user, group = programs.server_account()
    if folder.stat().st_uid != user:
        for path in (*folder.rglob("*"), folder):
            os.chown(path, user, group, follow_symlinks=False)
    folder.chmod(0o700)
