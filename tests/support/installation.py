"""The `mtlt` command as a user runs it: a process of its own, on a data folder of its own."""

import json
import re
import shutil
import subprocess

import pytest

from mtlt_site.embedded.server import EmbeddedServer
from tests.support.processes import MTLT, Process, environment
from tests.support.register import EXAMPLE, VAT

EXAMPLE_FILES = sorted(EXAMPLE.glob("*.csv"))


class Installation:
    def __init__(self, data_folder, workplace, program=MTLT, **variables):
        self.data_folder, self.workplace, self.program = data_folder, workplace, program
        self.env = environment(MTLT_DATA_DIR=data_folder, **variables)
        self.embedded = EmbeddedServer(data_folder.resolve())

    def spawn(self, *arguments, **streams):
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        return subprocess.Popen([*self.program, *map(str, arguments)], env=self.env, cwd=self.workplace, **streams)

    def run(self, *arguments, stdin=b""):
        """Standard output, as bytes, of a command that must succeed."""
        child = self.spawn(*arguments)
        output, errors = child.communicate(stdin, timeout=300)
        assert child.returncode == 0, errors.decode()
        return output

    def refusal(self, *arguments):
        """The message of a command that must fail in words."""
        child = self.spawn(*arguments)
        errors = child.communicate(timeout=300)[1].decode()
        assert child.returncode > 0
        assert "Traceback" not in errors, errors
        return errors

    def report(self, year=2025):
        return json.loads(self.run("report", "--operator", VAT, "--year", year, "--format", "json"))

    def background(self, *arguments):
        return Process([*self.program, *arguments], self.workplace / f"{arguments[0]}.log", self.env).start()


def address_of(server):
    """Waits for a server to print it."""
    return server.wait_for(lambda: re.search(r"https?://[\w.]+:\d+", server.output()))[0]


@pytest.fixture(scope="session")
def example_data_folder(tmp_path_factory):
    """Made by a first command, on a path with a space and far longer than a socket's may be."""
    workplace = tmp_path_factory.mktemp("first start")
    installation = Installation(workplace / ("registro dell’azienda " * 6).strip(), workplace)
    installation.run("import_files", *EXAMPLE_FILES)
    return installation.data_folder


@pytest.fixture
def installation(example_data_folder, tmp_path):
    """The example operator on the embedded database: a plain copy of a data folder, as when moving to a new disk."""
    copy = Installation(shutil.copytree(example_data_folder, tmp_path / example_data_folder.name), tmp_path)
    yield copy
    if copy.embedded.process_id():
        with copy.embedded.in_use():
            pass  # the last user stops it
    shutil.rmtree(copy.data_folder)
