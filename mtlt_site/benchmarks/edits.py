"""How long an edit's result takes while two archives of invoices are imported for the same operator, in both modes."""

import json
import os
import shutil
import subprocess
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from mtlt_site.benchmarks import invented, invoices, pages
from mtlt_site.benchmarks.invented import VAT
from mtlt_site.benchmarks.processes import MTLT, call, environment
from mtlt_site.serving.server import LOOPBACK
from registers.invoices.issued.models import Invoice
from registers.invoices.storing.models import ImportJob
from registers.refusals import Refused
from reporting.api.tokens import issue
from tariffs.results.recompute import is_pending

_PAUSE_SECONDS, _PATIENCE_SECONDS = 0.25, 900


def measure(folder: Path, each: int) -> Iterator[str]:
    archives = [str(folder / f"{name}.zip") for name in ("first", "second")]
    call(folder / "model", f"{__name__}.prepare", archives, each)

    def run(name: str, function: str, *arguments: object) -> Any:
        return json.loads(call(shutil.copytree(folder / "model", folder / name), f"{__name__}.{function}", *arguments))

    yield f"two archives of {each} invoices; from sending an edit to its stored result, while both are under way"
    yield f"one machine: {_summary(run('alone', 'print_waits', archives, 0))}"
    if shutil.which("redis-server") is None:
        yield "Redis is not installed: nothing measured with a broker"
        return
    yield f"with a broker and `mtlt worker`: {_summary(run('broker', 'print_waits', archives, 2))}"
    one, two = (run(f"shared by {processes}", "print_seconds", archives[0], processes) for processes in (1, 2))
    yield f"one archive: {one:.1f} s by one worker process, {two:.1f} s shared by two"


def _summary(waits: list[float]) -> str:
    if not waits:
        return "the imports ended before any edit"
    return f"{len(waits)} edits, median {median(waits):.2f} s, slowest {max(waits):.2f} s"


def prepare(archives: list[str], each: int) -> None:
    whole = Path(archives[0]).with_name("whole.zip")
    invoices.prepare(str(whole), each * len(archives))
    pages.logged_in(0)
    with zipfile.ZipFile(whole) as source:
        for number, name in enumerate(archives):
            with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as part:
                for member in source.namelist()[number * each : (number + 1) * each]:
                    part.writestr(member, source.read(member))


def print_waits(archives: list[str], worker_processes: int) -> None:
    waits = []
    with _installation(worker_processes) as api:
        api.send(archives)
        for heat in count(2):
            if ImportJob.objects.exclude(finished_at=None).exists():
                break
            waits.append(api.edit(heat))
            time.sleep(_PAUSE_SECONDS)
        _wait_for_imports(archives)
    print(json.dumps(waits))


def print_seconds(archive: str, worker_processes: int) -> None:
    with _installation(worker_processes) as api:
        api.send([archive])
        start = time.perf_counter()
        _wait_for_imports([archive])
        print(time.perf_counter() - start)


def _wait_for_imports(archives: list[str]) -> None:
    _wait(lambda: not ImportJob.objects.filter(finished_at=None).exists(), 0.1)
    sent = 0
    for name in archives:
        with zipfile.ZipFile(name) as archive:
            sent += len(archive.namelist())
    if (stored := Invoice.objects.count()) != sent:
        raise Refused(f"{sent} ≠ {stored}")


def _wait(condition: Callable[[], object], pause: float) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(pause)


class _Api:
    def __init__(self, port: int) -> None:
        self.port, self.token = port, issue(get_user_model().objects.get(), invented.AUTHOR, read_only=False)

    def post(self, path: str, body: bytes, kind: str = "application/json") -> Any:
        client = HTTPConnection(LOOPBACK, self.port, timeout=_PATIENCE_SECONDS)
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": kind}
        client.request("POST", f"/api/v1/operators/{VAT}/{path}", body, headers)
        with client.getresponse() as response:
            if response.status != 200:
                raise Refused(response.read().decode())
            return json.load(response)

    def send(self, archives: list[str]) -> None:
        waiting = []
        for name in archives:
            with Path(name).open("rb") as file:
                waiting.append(self.post("imports", encode_multipart(BOUNDARY, {"files": file}), MULTIPART_CONTENT))
        for sent in waiting:
            self.post(f"imports/{sent['id']}/confirmation", b"{}")

    def edit(self, heat: int) -> float:
        """Seconds until the pages would no longer say that the results are being updated."""
        cell = {"network": invented.network_code(0), "category": "C0", "month": f"{invoices.YEAR}-03"}
        row, start = {**cell, "heat_mwh": str(heat), "revenue_eur": str(110 * heat)}, time.perf_counter()
        self.post("volumes", json.dumps({"rows": [row], "reason": invented.SOURCE}).encode())
        _wait(lambda: not is_pending(VAT), 0.02)
        return time.perf_counter() - start


@contextmanager
def _installation(worker_processes: int) -> Iterator[_Api]:
    """With none, the server does its own jobs."""
    with ExitStack() as running:
        variables = {}
        if worker_processes:
            variables["CELERY_BROKER_URL"] = running.enter_context(_redis())
            worker = [*MTLT, "worker", "--processes", str(worker_processes)]
            running.enter_context(_process(worker, environment(settings.DATA_DIR) | variables))
        api = _Api(running.enter_context(pages.server(settings.DATA_DIR, **variables)))
        api.edit(1)  # answered once everything has started
        yield api


@contextmanager
def _redis() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as private:
        path = Path(private, "redis")
        with _process(["redis-server", "--port", "0", "--unixsocket", str(path), "--save", ""], dict(os.environ)):
            _wait(path.exists, 0.02)
            yield f"redis+socket://{path}"


@contextmanager
def _process(command: list[str], variables: dict[str, str]) -> Iterator[None]:
    with subprocess.Popen(command, env=variables, stdout=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()
