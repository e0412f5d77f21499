"""Pages a second from the real server, for one user and for twenty, none of whom pauses."""

import json
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from mtlt_site.benchmarks import pages
from mtlt_site.benchmarks.processes import call
from mtlt_site.serving.server import default_processes


def measure(folder: Path, networks: int, rounds: int) -> Iterator[str]:
    """In turns, so that a change in the machine's speed falls on both. Every user asks for every page equally often."""
    cookies, listed = json.loads(call(folder, f"{pages.__name__}.prepare", networks))
    urls = [url for _name, url, _queries in listed]
    with pages.server(folder) as port:
        _rate(port, cookies, urls)  # each process and thread warms up
        turns = [(_rate(port, cookies[:1], urls * 5), _rate(port, cookies, urls)) for _round in range(rounds)]
    yield f"{len(urls)} main pages, {networks} networks; {default_processes()} web processes; median of {rounds} turns"
    for users, figures in zip((1, len(cookies)), zip(*turns, strict=True), strict=True):
        times = [taken for _speed, some in figures for taken in some]
        yield f"{users} at once: {median(speed for speed, _some in figures):.1f} pages a second, {pages.summary(times)}"
    gains = [many[0] / one[0] for one, many in turns]
    yield f"{len(cookies)} users get {median(gains):.2f} ({min(gains):.2f} to {max(gains):.2f}) times the pages of one"


def _rate(port: int, cookies: Sequence[str], urls: list[str]) -> tuple[float, list[float | None]]:
    """Only pages that arrive count."""

    def browse(user: int) -> list[float | None]:
        first = user % len(urls)
        return [pages.milliseconds(port, url, cookies[user]) for url in urls[first:] + urls[:first]]

    start = time.perf_counter()
    with ThreadPoolExecutor(len(cookies)) as pool:
        times = [taken for visits in pool.map(browse, range(len(cookies))) for taken in visits]
    return (len(times) - times.count(None)) / (time.perf_counter() - start), times
