"""The main pages of a large register, from the real server on loopback: just after a write, and from then on."""

import json
import re
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from mtlt_site.benchmarks import invented, utility
from mtlt_site.benchmarks.invented import VAT
from mtlt_site.benchmarks.processes import MTLT, call, environment
from mtlt_site.serving.server import LOOPBACK
from registers.access.models import Grant, Role
from registers.recording import record
from registers.refusals import Refused
from registers.volumes.models import Volume

YEAR, USERS, WRITES = utility.CLOSED_YEAR, 20, 3
_UNDER_WAY = ", year under way"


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
        "safeguard": "",
        "closing": "",
        "closing_review": "",
    }
    return {
        **{name: reverse(name, args=[VAT, YEAR]) + query for name, query in of_year.items()},
        **{name + _UNDER_WAY: reverse(name, args=[VAT, utility.OPEN_YEAR]) for name in ("home", "forecast")},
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
    utility.build(networks)
    clients, cookies = zip(*map(logged_in, range(USERS)), strict=True)
    print(json.dumps([cookies, [(name, url, queries_of(clients[0], url)) for name, url in main_pages().items()]]))


def measure(folder: Path, networks: int, requests: int) -> Iterator[str]:
    points = networks * invented.CATEGORIES * utility.POINTS_A_CELL
    yield f"{networks} networks, {len(utility.YEARS)} years, {points} supply points, {points * 12} invoices"
    yield from call(folder, f"{__name__}.print_times", networks, requests).splitlines()


def print_times(networks: int, requests: int) -> None:
    """From one web process: each keeps answers of its own, so with more nobody could tell which request is a first."""
    utility.build(networks)
    cookie = logged_in(0)[1]
    with server(settings.DATA_DIR, "--processes", "1") as port:
        for name, url in main_pages().items():
            first, cold = milliseconds(port, url, cookie), []
            for _write in range(WRITES):
                _correct_a_volume(utility.LAST_MONTH if name.endswith(_UNDER_WAY) else date(YEAR, 3, 1))
                cold.append(milliseconds(port, url, cookie))
            warm = [milliseconds(port, url, cookie) for _request in range(requests)]
            print(f"{name}: {summary(warm)}; after a write {_listed(cold)}; first visit {_listed([first])}")


def _correct_a_volume(month: date) -> None:
    """In a year under way the last month costs most, since its price is that of the months to come."""
    volume = Volume.objects.current(VAT).get(network=invented.network_code(0), category="C0", month=month)
    corrected = volume.revised(revenue_eur=volume.revenue_eur + Decimal("0.01"))
    record([corrected], author=invented.AUTHOR, reason=invented.SOURCE)


def _listed(times: list[float | None]) -> str:
    return ", ".join("an error" if taken is None else f"{taken:.0f} ms" for taken in times)


@contextmanager
def server(folder: Path, *options: str, **variables: str) -> Iterator[int]:
    command = [*MTLT, "serve", "--port", "0", *options]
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
