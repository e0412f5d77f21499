"""A year of supply points imported and priced by `import_files` as a whole process, then the pages that show it."""

import json
import random
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from django.urls import reverse

from mtlt_site.benchmarks import invented, pages
from mtlt_site.benchmarks.invented import CONTRACT_TYPE, TIER_TERMS, VAT
from mtlt_site.benchmarks.processes import Run, call, mtlt
from registers.months import iso_month, months_of
from tariffs.results.years import stored_year

YEAR, NETWORKS = 2026, 10
_SEASON_PERCENT = (19, 16, 13, 7, 2, 1, 1, 1, 2, 7, 13, 18)


def prepare() -> None:
    invented.build(NETWORKS, [YEAR])
    invented.record_contract()


def write_tables(folder: Path, points: int) -> tuple[list[Path], Decimal]:
    """A rule for each point, and its twelve months. Also R′, from each point's yearly total and unrounded."""
    draw, rules, readings = random.Random(points), folder / "utenze.csv", folder / "consumi.csv"
    prices, revenue = {name: Decimal(text) for name, text in TIER_TERMS.items()}, Decimal(0)
    with rules.open("w") as placed, readings.open("w") as consumed:
        placed.write("utenza;rete;categoria;tipologia\n")
        consumed.write("utenza;mese;calore_kwh;potenza_kw;ricavi_eur\n")
        for number in range(points):
            code, size, power = f"U{number:07}", draw.randint(40, 900), draw.randint(10, 120)
            cell = f"{invented.network_code(number % NETWORKS)};C{number // NETWORKS % invented.CATEGORIES}"
            placed.write(f"{code};{cell};{CONTRACT_TYPE}\n")
            heats = [size * percent + draw.randint(0, 99) for percent in _SEASON_PERCENT]
            for month, heat in zip(months_of(YEAR), heats, strict=True):
                consumed.write(f"{code};{iso_month(month)};{heat};{power};{heat * 12 // 100},{heat % 100:02}\n")
            first, second = (min(Decimal(sum(heats)), prices[limit]) for limit in ("from_2", "from_3"))
            revenue += first * prices["price_1"] + (second - first) * prices["price_2"]
            revenue += (sum(heats) - second) * prices["price_3"] + 24 * power
    return [rules, readings], revenue


def _imported(folder: Path, points: int) -> tuple[Run, Decimal]:
    call(folder, f"{__name__}.prepare")
    files, revenue = write_tables(folder, points)
    return mtlt(folder, "import_files", *files), revenue


def measure(folder: Path, points: int, requests: int) -> Iterator[str]:
    tenth, _revenue = _imported(folder / "small", points // 10)
    whole, expected = _imported(folder / "large", points)
    for count, run in ((points, whole), (points // 10, tenth)):
        yield f"{count} points, 12 months: {run.seconds:.1f} s ({run.cpu_seconds:.1f} s of CPU), {run.peak_mb:.0f} MB"
    yield f"ten times the points take {whole.seconds / tenth.seconds:.1f} times as long"
    cookie, revenue, urls = json.loads(call(folder / "large", f"{__name__}.print_pages"))
    yield f"R′ stored {revenue}, from each point's yearly total {expected}"
    with pages.server(folder / "large") as port:
        for name, url in urls.items():
            first, *times = [pages.milliseconds(port, url, cookie) for _request in range(requests + 1)]
            yield f"{name}: {pages.summary(times)}; the first took {first or float('nan'):.0f} ms"


def print_pages() -> None:
    cell = f"?network={invented.network_code(0)}&category=C0&month={YEAR}-03"
    line = f"{cell}&contract_type={CONTRACT_TYPE}&charge=scaglione_2"
    queries = {"safeguard": "", "home": "", "consumption": "", "safeguard_line": line, "consumption_points": line}
    urls = {name: reverse(name, args=[VAT, YEAR]) + query for name, query in queries.items()}
    revenue = stored_year(VAT, YEAR).summary.totals.conventional_eur
    print(json.dumps([pages.logged_in(0)[1], str(revenue), urls]))
