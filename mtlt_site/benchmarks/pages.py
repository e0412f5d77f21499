"""The main pages of a large register, from the real server on loopback: one user at a time, then twenty at once."""

import json
import re
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from mtlt_site.benchmarks import invented
from mtlt_site.benchmarks.invented import VAT
from mtlt_site.benchmarks.processes import MTLT, call, environment
from mtlt_site.serving.server import LOOPBACK
from registers.access.models import Grant, Role
from registers.recording import record
from registers.refusals import Refused

YEARS = list(range(2024, 2034))
YEAR, USERS, ROUNDS_AT_ONCE = 2026, 20, 3


def main_pages() -> dict[str, str]:
    network = f"?network={invented.network_code(0)}"
    of_year = {
        "home": "",
        "year": "",
        "network_year": network,
        "cell": f"{network}&category=C0&month={YEAR}-03",
        "volume_grid": f"?month={YEAR}-03",
        "reconciliation": "",
        "forecast": "",
        "closing": "",
    }
    return {
        **{name: reverse(name, args=[VAT, YEAR]) + query for name, query in of_year.items()},
        **{name: reverse(name, args=[VAT]) for name in ("master_data", "audit", "log")},
        "market": reverse("market", args=[YEAR]),
    }


def queries_of(client: Client, url: str) -> int:
    client.get(url, SERVER_NAME=LOOPBACK)  # the first visit also notes the user's place
    with CaptureQueriesContext(connection) as queries:
        client.get(url, SERVER_NAME=LOOPBACK)
    return len(queries)


def logged_in(number: int) -> tuple[Client, str]:
    """A new manager's client, and its session cookie."""
    email, client = f"utente{number}@example.org", Client()
    user = get_user_model().objects.create_user(email, email)
    record([Grant(operator_id=VAT, user=user, email=email, role=Role.MANAGER)], author=invented.AUTHOR)
    client.force_login(user)
    return client, f"{settings.SESSION_COOKIE_NAME}={client.cookies[settings.SESSION_COOKIE_NAME].value}"


def prepare(networks: int) -> None:
    """Prints a session cookie for each user, and each page's address and number of queries."""
    invented.build(networks, YEARS)
    clients, cookies = zip(*map(logged_in, range(USERS)), strict=True)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")  # as ten years of autovacuum would have
    print(json.dumps([cookies, [(name, url, queries_of(clients[0], url)) for name, url in main_pages().items()]]))


def measure(folder: Path, networks: int, requests: int) -> Iterator[str]:
    cookies, pages = json.loads(call(folder, f"{__name__}.prepare", networks))
    yield f"{networks} networks, {invented.CATEGORIES} categories, {len(YEARS)} years; {requests} requests a page"
    with server(folder) as port:
        for name, url, queries in pages:
            times = [milliseconds(port, url, cookies[0]) for _request in range(requests)]
            yield f"{name}: {summary(times)}, {queries} queries"

        def browse(cookie: str) -> list[float | None]:
            return [milliseconds(port, url, cookie) for _round in range(ROUNDS_AT_ONCE) for _name, url, _count in pages]

        with ThreadPoolExecutor(USERS) as pool:
            times = [taken for visits in pool.map(browse, cookies) for taken in visits]
        yield f"{USERS} users at once with no pause, {len(times)} requests: {summary(times)}"


@contextmanager
def server(folder: Path, **variables: str) -> Iterator[int]:
    command = [*MTLT, "serve", "--port", "0"]
    with subprocess.Popen(command, env=environment(folder) | variables, stdout=subprocess.PIPE, text=True) as process:
        try:
            announced = re.search(rf"{LOOPBACK}:(\d+)", process.stdout.readline() if process.stdout else "")
            if announced is None:
                raise Refused("mtlt serve")
            yield int(announced[1])
        finally:
            process.terminate()


def milliseconds(port: int, url: str, cookie: str) -> float | None:
    """`None` for an error."""
    client, start = HTTPConnection(LOOPBACK, port, timeout=60), time.perf_counter()
    try:
        client.request("GET", url, headers={"Cookie": cookie})
        response = client.getresponse()
        response.read()
        return (time.perf_counter() - start) * 1000 if response.status == 200 else None
    except (OSError, HTTPException):
        return None
    finally:
        client.close()


def summary(times: list[float | None]) -> str:
    good = sorted(taken for taken in times if taken is not None) or [float("nan")]
    p95 = good[-(-len(good) * 95 // 100) - 1]
    return f"median {good[len(good) // 2]:.0f} ms, 95th percentile {p95:.0f} ms, {times.count(None)} errors"
