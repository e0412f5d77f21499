"""Volumes and billing lines imported with their results by `import_files`, beside LibreOffice saving the same CSV."""

import os
import random
import shutil
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import count, islice, product
from pathlib import Path

from django.db.models import Sum

from mtlt_site.benchmarks import invented, invoices, processes, spreadsheet
from mtlt_site.benchmarks.invented import AUTHOR, CATEGORIES, VAT, network_code
from mtlt_site.benchmarks.processes import Run, call, median, mtlt, ratios
from registers.invoices.allocation.periods import whole_month
from registers.invoices.mapping.models import Kind, LineRule, PointRule
from registers.months import iso_month, months_of
from registers.recording import record
from registers.refusals import Refused
from tariffs.results.models import MonthResult

YEAR = 2026
MOST_NETWORKS = 2000
_LINES_A_FILE = 1_000_002  # whole invoices, within the limit on a file's size
_CHARGES = (
    ("Energia termica", Kind.ENERGY, "kWh", Decimal("0.12")),
    ("Quota fissa", Kind.FIXED, "giorni", Decimal("0.004")),
    ("Credito imposta", Kind.TAX_CREDIT, "kWh", Decimal("-0.01")),
)
_AS_ITALIAN_CSV = "--infilter=CSV:59,34,76,1,,1040"  # semicolons, quotes, UTF-8, from the first line, in Italian


def measure(folder: Path, volumes: int, lines: int, repeats: int = 1) -> Iterator[str]:
    """The two take turns, since a shared host's speed drifts."""
    for name, rows, prepare, total in _cases(volumes, lines):
        own, table = _importer(folder / prepare.__name__, rows, prepare, total), folder / prepare.__name__ / "0.csv"
        if not spreadsheet.program():
            yield f"{rows} {name}: {_figures(own())}"
            yield "LibreOffice is not installed: no peer to compare with"
            continue
        ours, peers = zip(*((own(), _saved_as_xlsx(table)) for _turn in range(repeats)), strict=True)
        yield f"{rows} {name}: {_figures(median(ours))}"
        yield f"LibreOffice opens and saves them in {_figures(median(peers))}; we take {ratios(ours, peers)} of that"


def measure_limit(folder: Path, rows: int) -> Iterator[str]:
    """A sheet cannot hold so many rows, so there is no peer."""
    for name, own, prepare, total in _cases(rows, rows):
        run = _importer(folder / prepare.__name__, own, prepare, total)()
        yield f"{own} {name}: {_figures(run)}"


def _figures(run: Run) -> str:
    return f"{run.seconds:.1f} s ({run.cpu_seconds:.1f} s of CPU), {run.peak_mb:.0f} MB"


def _cases(volumes: int, lines: int) -> list[tuple[str, int, Callable[[str, int], None], Callable[[], None]]]:
    return [
        ("volumes", volumes, prepare_volumes, print_priced),
        ("billing lines", lines, prepare_lines, invoices.print_settled),
    ]


def _importer(
    folder: Path, rows: int, prepare: Callable[[str, int], None], total: Callable[[], None]
) -> Callable[[], Run]:
    """Each run starts from the same register, and its results must add up to what the files hold."""
    folder.mkdir()
    written = call(folder / "model", f"{__name__}.{prepare.__name__}", str(folder), rows)

    def imported() -> Run:
        register = shutil.copytree(folder / "model", folder / "register")
        os.sync()  # or writing the copy would be timed too
        run = mtlt(register, "import_files", *sorted(folder.glob("*.csv")))
        if Decimal(written) != Decimal(found := call(register, f"{total.__module__}.{total.__name__}")):
            raise Refused(f"{written.strip()} ≠ {found.strip()}")
        shutil.rmtree(register)
        return run

    return imported


def _saved_as_xlsx(table: Path) -> Run:
    """After a first start, in which LibreOffice sets itself up."""
    profile = f"-env:UserInstallation={(table.parents[1] / 'profile').as_uri()}"
    command = [str(spreadsheet.program()), profile, "--headless", _AS_ITALIAN_CSV, "--convert-to", "xlsx"]
    (first := table.with_name("first.txt")).write_text("a;b\n")
    processes.run([*command, "--outdir", table.parent, first])
    return processes.run([*command, "--outdir", table.parent, table])


def prepare_volumes(folder: str, rows: int) -> None:
    """Month after month, for as many years as it takes. Prints the sum of the revenue."""
    networks = min(-(-rows // (12 * CATEGORIES)), MOST_NETWORKS)
    years = list(range(YEAR, YEAR - (-rows // (12 * CATEGORIES * networks))))
    invented.build(networks, years, volumes=False)
    months = [iso_month(month) for year in years for month in months_of(year)]
    draw, total = random.Random(rows), Decimal(0)

    def lines() -> Iterator[str]:
        nonlocal total
        for month, network, category in islice(product(months, range(networks), range(CATEGORIES)), rows):
            heat = Decimal(draw.randint(10_000, 900_000)).scaleb(-3)
            total += (revenue := round(heat * draw.randint(100, 125), 2))
            yield f"{network_code(network)};C{category};{month};{heat};{revenue}"

    _write(Path(folder, "0.csv"), "rete;categoria;mese;calore_mwh;ricavi_eur", lines())
    print(total)


def print_priced() -> None:
    print(MonthResult.objects.aggregate(total=Sum("priced_revenue_eur"))["total"] or 0)


def prepare_lines(folder: str, rows: int) -> None:
    """Invoices of three lines, with a rule for every supply point. Prints the sum of the lines."""
    invented.build(invoices.NETWORKS, [YEAR])
    points, draw, total = max(rows // (12 * len(_CHARGES)), 1), random.Random(rows), Decimal(0)
    cells = list(product(range(CATEGORIES), map(network_code, range(invoices.NETWORKS))))
    places = [
        PointRule(operator_id=VAT, code=f"T{point}", network=network, category=f"C{category}")
        for point in range(points)
        for category, network in [cells[point % len(cells)]]
    ]
    record([*places, *(LineRule(operator_id=VAT, text=own[0], kind=own[1]) for own in _CHARGES)], author=AUTHOR)

    def lines() -> Iterator[str]:
        nonlocal total
        for serial in count():
            month, point = divmod(serial, points)
            first, last = (f"{day:%d/%m/%Y}" for day in whole_month(date(YEAR, month % 12 + 1, 1)))
            for text, _kind, unit, price in _CHARGES:
                quantity = draw.randint(100, 9000)
                total += (amount := round(quantity * price, 2))
                yield f"{serial + 1};{last};T{point};{text};{quantity};{unit};{first};{last};{amount}"

    header, written = "numero_fattura;data_fattura;utenza;descrizione;quantita;unita;dal;al;importo_eur", lines()
    for file, start in enumerate(range(0, rows, _LINES_A_FILE)):
        _write(Path(folder, f"{file}.csv"), header, islice(written, min(_LINES_A_FILE, rows - start)))
    print(total)


def _write(path: Path, header: str, lines: Iterable[str]) -> None:
    """With a decimal comma."""
    with path.open("w", encoding="utf-8") as file:
        file.write(f"{header}\n")
        file.writelines(f"{line.replace('.', ',')}\n" for line in lines)
