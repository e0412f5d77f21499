"""A real Redis, and a real Celery worker on the tests' database and documents."""

import os
import sys

import pytest

from tests.support.processes import Process, database_url, environment, free_port, listens
from tests.support.programs import ROOT, need


class Redis(Process):
    """It saves nothing, so killing it loses every message."""

    def __init__(self, folder):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        command = [need("redis-server"), "--bind", "127.0.0.1", "--port", self.port, "--save", ""]
        super().__init__(command, folder / "redis.log")

    def start(self):
        super().start().wait_for(lambda: listens(self.port))
        return self


@pytest.fixture
def redis(tmp_path, settings):
    """Running, and the broker of every task that the test starts."""
    server = Redis(tmp_path).start()
    settings.CELERY_BROKER_URL = server.url
    yield server
    server.kill()


@pytest.fixture
def worker(transactional_db, redis, tmp_path):
    """Not yet running: `start()` it, `kill()` it, `start()` it again. Its own beat sweeps twice a second."""
    env = environment(
        DATABASE_URL=database_url(),
        CELERY_BROKER_URL=redis.url,
        MTLT_DATA_DIR=tmp_path,
        MTLT_SECRET_KEY=os.environ["MTLT_SECRET_KEY"],
        MTLT_SWEEP_SECONDS=0.5,
        PYTHONPATH=ROOT,
        CELERY_SKIP_CHECKS=1,
    )
    command = [sys.executable, "-m", "celery", "--app=mtlt_site.celery", "worker", "--beat", "--concurrency=2"]
    process = Process([*command, "--without-mingle", "--without-gossip"], tmp_path / "worker.log", env)
    yield process
    process.kill()
