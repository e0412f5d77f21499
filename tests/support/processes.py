"""Real processes for tests to start, wait for and kill."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from urllib.parse import quote, urlencode

from django.db import connection

from tests.support.programs import ROOT

MTLT = [sys.executable, str(ROOT / "manage.py")]


def wait_until(condition, seconds=90):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def environment(**variables):
    """This process's, without anything that configures the product, plus `variables`."""
    ours = ("MTLT_", "DATABASE_URL", "CELERY_", "DJANGO_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {name: str(value) for name, value in variables.items()}


def database_url(name=None):
    """Of the tests' database, or of another on the same server."""
    server = connection.settings_dict
    login = ":".join(quote(part, safe="") for part in (server["USER"], server["PASSWORD"]))
    options = {key: value for key, value in server["OPTIONS"].items() if key in ("passfile", "sslmode")}
    place = f"{quote(server['HOST'], safe='')}:{server['PORT'] or 5432}"
    return f"postgres://{login}@{place}/{name or server['NAME']}?{urlencode(options)}"


class Process:
    """A program and its children, which a test can kill and start again."""

    def __init__(self, command, log, env=None):
        self.command, self.log, self.env = [str(part) for part in command], log, env
        self.child = None

    def start(self):
        with self.log.open("ab") as log:
            self.child = subprocess.Popen(
                self.command, env=self.env, cwd=self.log.parent, stdout=log, stderr=log, start_new_session=True
            )
        return self

    def output(self):
        return self.log.read_text("utf-8", "replace")

    def wait_for(self, condition):
        def holds():
            assert self.child.poll() is None, self.output()
            return condition()

        return wait_until(holds)

    def stop(self):
        """In order, as a supervisor would."""
        self.child.terminate()
        return self.child.wait(90)

    def kill(self):
        """As a power cut would."""
        if self.child is not None and self.child.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.child.pid, signal.SIGKILL)
            self.child.wait()
