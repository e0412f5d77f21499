"""Runs a program as a whole process, and measures it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from mtlt_site.folders import environment_apart
from registers.refusals import Refused

MTLT = [sys.executable, "-m", "mtlt_site"]


class Run(NamedTuple):
    seconds: float
    peak_mb: float  # of the largest process, the embedded database's included
    output: str
    cpu_seconds: float = 0  # with that of the processes that it waited for


def environment(data_folder: Path) -> dict[str, str]:
    """For an embedded database in that folder, whatever register this machine is set up for."""
    return {**environment_apart(data_folder), "PYTHONPATH": str(Path(__file__).resolve().parents[2])}


def run(command: Sequence[str | Path], env: dict[str, str] | None = None) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        _pid, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise Refused(f"{' '.join(map(str, command))}\n{errors.read()[-2000:]}")
        peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, peak_mb, output.read(), usage.ru_utime + usage.ru_stime)


def mtlt(data_folder: Path, *arguments: str | Path) -> Run:
    return run([*MTLT, *arguments], environment(data_folder))


def call(data_folder: Path, function: str, *arguments: object) -> str:
    """Calls a function of ours, by its dotted name, on the register in that folder. Gives what it printed."""
    code = f"import {function.rpartition('.')[0]}; {function}(*{arguments!r})"
    return mtlt(data_folder, "shell", "--no-imports", "--command", code).output


def median(runs: Sequence[Run]) -> Run:
    """The median time, with the highest peak."""
    return sorted(runs)[len(runs) // 2]._replace(peak_mb=max(each.peak_mb for each in runs))


def ratios(ours: Sequence[Run], peers: Sequence[Run]) -> str:
    """Of runs that took turns: the median, and the range."""
    each = sorted(own.seconds / peer.seconds for own, peer in zip(ours, peers, strict=True))
    return f"{each[len(each) // 2]:.2f} ({each[0]:.2f} to {each[-1]:.2f})"
