"""An S3-compatible store: moto's server, in this process, on the loopback address."""

import logging
import uuid

import pytest

from mtlt_site.settings.storage import store_address
from tests.support.processes import free_port


class ObjectStore:
    """One new bucket. `url` is for MTLT_STORAGE_URL; what it holds outlasts `stop` and `start`."""

    def __init__(self):
        from registers.files.s3_client import client

        self.port, self.server = free_port(), None
        self.url = f"http://prova:se/gre+to@127.0.0.1:{self.port}/mtlt-{uuid.uuid4().hex}/registro"
        self.address = store_address(self.url)
        self.bucket = client(self.address, seconds=30).bucket

    def start(self):
        from moto.server import ThreadedMotoServer

        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        self.server = ThreadedMotoServer("127.0.0.1", self.port, verbose=False)
        self.server.start()

    def stop(self):
        if self.server:
            self.server.stop()
            self.server = None

    def keys(self):
        return [found.key.removeprefix("registro/") for found in self.bucket.objects.all()]

    def document(self, sha256):
        return self.bucket.Object(f"registro/documents/{sha256[:2]}/{sha256}")


@pytest.fixture
def object_store(monkeypatch):
    """For other processes: give them `MTLT_STORAGE_URL=object_store.url`."""
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")  # for moto's own use of botocore
    store = ObjectStore()
    store.start()
    store.bucket.create()
    yield store
    store.stop()


@pytest.fixture
def in_store(object_store, settings, tmp_path):
    """This process keeps its documents there."""
    settings.STORAGE, settings.COPIES_DIR = object_store.address, tmp_path / "copies"
    return object_store
