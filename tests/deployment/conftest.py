"""The package, installed outside the checkout. Under root, everything installed here runs as an ordinary user."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.support.compose import Stack
from tests.support.programs import ROOT, need


@pytest.fixture(scope="session")
def outside():
    """Unlike pytest's own folders, one that another user can enter."""
    with tempfile.TemporaryDirectory(prefix="mtlt-deployment-") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


@pytest.fixture(scope="session")
def unprivileged():
    """What to put before a command."""
    return [need("setpriv"), "--reuid=nobody", "--regid=nogroup", "--clear-groups"] if os.geteuid() == 0 else []


@pytest.fixture
def workplace(outside, monkeypatch):
    folder = Path(tempfile.mkdtemp(dir=outside))
    if os.geteuid() == 0:
        shutil.chown(folder, "nobody")
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    return folder


@pytest.fixture
def servers(workplace, unprivileged):
    """The PostgreSQL and Redis of docker-compose.yml, with the tables made."""
    stack = Stack(workplace, Path(sys.executable).parent, unprivileged)
    try:
        stack.start("postgres", "redis")
        role = {key: value for key, value in stack.variables("migrate").items() if key.startswith("MTLT_APPLICATION_")}
        stack.machine("owner", "migrate", **role).run("prepare")
        yield stack
    finally:
        stack.down()


@pytest.fixture(scope="session")
def repository(outside):
    """The working tree, committed to a repository of its own."""
    leftovers = shutil.ignore_patterns(".git", ".venv", "__pycache__", ".*_cache")
    copy = shutil.copytree(
        ROOT,
        outside / "repository",
        ignore=lambda folder, names: leftovers(folder, names) | ({"data"} if Path(folder) == ROOT else set()),
    )
    git = [need("git"), "-c", "user.name=CI", "-c", "user.email=ci@localhost", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], ["commit", "--message=Working tree"]):
        subprocess.run([*git, *arguments], cwd=copy, check=True, capture_output=True)
    return copy


def install(venv, *requirements):
    # Root's own Python may be in a folder that nobody else can enter.
    subprocess.run(["/usr/bin/python3" if os.geteuid() == 0 else sys.executable, "-m", "venv", venv], check=True)
    subprocess.run([venv / "bin" / "pip", "install", "--quiet", *requirements], check=True)
    return venv / "bin"


@pytest.fixture(scope="session")
def from_wheel(outside, repository):
    """The `bin` folder of an installation like the Dockerfile's, built from only what .dockerignore lets through."""
    context = outside / "context"
    context.mkdir()
    for line in (repository / ".dockerignore").read_text().splitlines():
        if line.startswith("!") and (source := repository / line[1:]).exists():
            (shutil.copytree if source.is_dir() else shutil.copy)(source, context / source.name)
    subprocess.run([sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "."], cwd=context, check=True)
    return install(outside / "wheel", "--requirement", context / "requirements-extras.txt", *context.glob("*.whl"))


@pytest.fixture(scope="session")
def from_git(outside, repository):
    return install(outside / "git", "--constraint", repository / "requirements.txt", f"git+{repository.as_uri()}")
