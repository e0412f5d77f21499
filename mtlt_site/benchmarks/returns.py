"""Returns from other installations, received and worked out again by `receive` as a whole process."""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from mtlt_site.benchmarks.processes import call, mtlt

NETWORKS = 5


def measure(folder: Path, count: int) -> Iterator[str]:
    call(folder / "operators", f"{__name__}.write_returns", str(folder), count)
    run = mtlt(folder / "regulator", "receive", *sorted(folder.glob("*.zip")))
    found = Counter(json.loads(line)["status"] for line in run.output.splitlines())
    yield f"{count} returns of {NETWORKS} networks each: {run.seconds:.1f} s, {run.peak_mb:.0f} MB; {dict(found)}"


def write_returns(folder: str, count: int) -> None:
    """One in ten has a raised CMEM."""
    from reporting.demo.returns import invented_return, invented_vat

    for number in range(count):
        name, raised = f"Esercente inventato {number}", number % 10 == 0
        upload = invented_return(invented_vat(number), name, 100 + number % 30, raised_cmem=raised, networks=NETWORKS)
        with upload.open() as stream:
            Path(folder, upload.name).write_bytes(stream.read())
