"""How long an edit's result takes while two archives of invoices, or two tables of volumes, are imported."""

import json
import shutil
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Any

from django.db import connections

from mtlt_site.benchmarks import invented, invoices, pages, tables
from mtlt_site.benchmarks.installation import Api, installation, wait
from mtlt_site.benchmarks.invented import VAT
from mtlt_site.benchmarks.processes import call
from registers.access.models import Grant
from registers.invoices.issued.models import Invoice
from registers.invoices.storing.models import ImportJob
from registers.masterdata.models import Category, Network, OperatorProfile, Production
from registers.recording import record
from registers.refusals import Refused
from tariffs.results.recompute import is_pending

_PAUSE_SECONDS = 0.25
_TABLES, _NEIGHBOUR = ("first.csv", "second.csv"), "12345670025"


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


def measure_tables(folder: Path, rows: int) -> Iterator[str]:
    call(folder / "volumes", f"{__name__}.prepare_tables", str(folder), rows)
    yield f"two tables of {rows} volumes, until they are stored and priced"
    for mode, processes in (("one machine", 0), ("with a broker", 2))[: 2 if shutil.which("redis-server") else 1]:
        register = shutil.copytree(folder / "volumes", folder / f"volumes {processes}")
        own, other = json.loads(call(register, f"{__name__}.print_table_waits", str(folder), processes))
        yield f"{mode}, another operator: {_summary(other)}"
        yield f"{mode}, the same operator: {_summary(own)}"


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
    with installation(worker_processes) as api:
        for sent in list(map(api.send, archives)):
            api.confirm(sent)
        waits = _waits(api, VAT, lambda: not ImportJob.objects.exclude(finished_at=None).exists())
        _wait_for_imports(archives)
    print(json.dumps(waits))


def _waits(api: Api, operator: str, is_under_way: Callable[[], bool]) -> list[float]:
    waits: list[float] = []
    while is_under_way():
        waits.append(api.edit(len(waits) + 2, operator))
        time.sleep(_PAUSE_SECONDS)
    return waits


def print_seconds(archive: str, worker_processes: int) -> None:
    with installation(worker_processes) as api:
        api.confirm(api.send(archive))
        start = time.perf_counter()
        _wait_for_imports([archive])
        print(time.perf_counter() - start)


def _wait_for_imports(archives: list[str]) -> None:
    wait(lambda: not ImportJob.objects.filter(finished_at=None).exists(), 0.1)
    sent = 0
    for name in archives:
        with zipfile.ZipFile(name) as archive:
            sent += len(archive.namelist())
    if (stored := Invoice.objects.count()) != sent:
        raise Refused(f"{sent} ≠ {stored}")


def prepare_tables(folder: str, rows: int) -> None:
    """A table for each of two years, and a neighbour with one network, whose manager is the same."""
    tables.prepare_volumes(folder, 2 * rows)
    with Path(folder, "0.csv").open() as whole:
        header = next(whole)
        for name in _TABLES:
            Path(folder, name).write_text("".join([header, *islice(whole, rows)]))
    pages.logged_in(0)
    first = invented.network_code(0)
    models = [OperatorProfile, Category, Grant]
    own = [*(fact for model in models for fact in model.objects.current(VAT)), Network.objects.get(code=first)]
    own += Production.objects.filter(network=first)
    record([type(fact)(operator_id=_NEIGHBOUR, **fact.values()) for fact in own], author=invented.AUTHOR)


def print_table_waits(folder: str, worker_processes: int) -> None:
    """The operator's own edits and the neighbour's, until both tables are stored and priced."""
    with installation(worker_processes) as api, ThreadPoolExecutor() as pool:
        imports = [pool.submit(api.confirm, sent) for sent in [api.send(str(Path(folder, name))) for name in _TABLES]]

        def waits(operator: str) -> list[float]:
            with closing(connections["default"]):
                return _waits(api, operator, lambda: not all(own.done() for own in imports) or is_pending(VAT))

        print(json.dumps(list(pool.map(waits, (VAT, _NEIGHBOUR)))))
        for own in imports:
            own.result()
