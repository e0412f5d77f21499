"""A running installation, with or without a broker, and a client of its API."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import date
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from mtlt_site.benchmarks import invented, invoices, pages
from mtlt_site.benchmarks.invented import VAT
from mtlt_site.benchmarks.processes import MTLT, environment
from mtlt_site.serving.server import LOOPBACK
from registers.refusals import Refused
from registers.volumes.models import Volume
from reporting.api.tokens import issue
from tariffs.results.models import MonthResult

_PATIENCE_SECONDS = 900
_MONTH = date(invoices.YEAR, 3, 1)


def wait(condition: Callable[[], object], pause: float) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(pause)


class Api:
    def __init__(self, port: int) -> None:
        self.port, self.token = port, issue(get_user_model().objects.get(), invented.AUTHOR, read_only=False)

    def post(self, path: str, body: bytes, kind: str = "application/json", operator: str = VAT) -> Any:
        client = HTTPConnection(LOOPBACK, self.port, timeout=_PATIENCE_SECONDS)
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": kind}
        client.request("POST", f"/api/v1/operators/{operator}/{path}", body, headers)
        with client.getresponse() as response:
            if response.status != 200:
                raise Refused(response.read().decode())
            return json.load(response)

    def send(self, name: str) -> str:
        with Path(name).open("rb") as file:
            return self.post("imports", encode_multipart(BOUNDARY, {"files": file}), MULTIPART_CONTENT)["id"]

    def confirm(self, sent: str) -> None:
        self.post(f"imports/{sent}/confirmation", json.dumps({"reason": invented.SOURCE}).encode())

    def edit(self, heat: int, operator: str = VAT) -> float:
        """Seconds from sending a volume to its stored result."""
        cell = {"network": invented.network_code(0), "category": "C0", "month": f"{_MONTH:%Y-%m}"}
        row, start = {**cell, "heat_mwh": str(heat), "revenue_eur": str(110 * heat)}, time.perf_counter()
        self.post("volumes", json.dumps({"rows": [row], "reason": invented.SOURCE}).encode(), operator=operator)
        result = MonthResult.objects.filter(operator=operator, network=cell["network"], month=_MONTH)
        entry = Volume.objects.of(operator).filter(**cell | {"month": _MONTH}, heat_mwh=heat).latest("id").entry_id
        wait(result.filter(own_entry__gte=entry).exists, 0.02)
        return time.perf_counter() - start


@contextmanager
def installation(worker_processes: int) -> Iterator[Api]:
    """With none, the server does its own jobs."""
    with ExitStack() as running:
        variables = {}
        if worker_processes:
            variables["CELERY_BROKER_URL"] = running.enter_context(_redis())
            worker = [*MTLT, "worker", "--processes", str(worker_processes)]
            running.enter_context(_process(worker, environment(settings.DATA_DIR) | variables))
        api = Api(running.enter_context(pages.server(settings.DATA_DIR, **variables)))
        api.edit(1)  # answered once everything has started
        yield api


@contextmanager
def _redis() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as private:
        path = Path(private, "redis")
        with _process(["redis-server", "--port", "0", "--unixsocket", str(path), "--save", ""], dict(os.environ)):
            wait(path.exists, 0.02)
            yield f"redis+socket://{path}"


@contextmanager
def _process(command: list[str], variables: dict[str, str]) -> Iterator[None]:
    with subprocess.Popen(command, env=variables, stdout=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()
