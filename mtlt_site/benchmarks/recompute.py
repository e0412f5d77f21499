"""New CMEM values imported, recomputed and stored by `import_files` as a whole process, beside LibreOffice."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path

from django.db.models import Sum

from mtlt_site.benchmarks import invented, spreadsheet
from mtlt_site.benchmarks.processes import Run, call, median, mtlt, ratios
from registers.months import months_of
from tariffs.results.models import MonthResult

YEAR = 2026


def measure(folder: Path, networks: int, repeats: int) -> Iterator[str]:
    large, small, sheet = folder / "large", folder / "small", folder / "peer.xlsx"
    cells = networks * invented.CATEGORIES * 12
    call(large, f"{invented.__name__}.build", networks, [YEAR])
    call(small, f"{invented.__name__}.build", max(networks // 10, 1), [YEAR])

    def timed(register: Path, months: list[date], seed: int) -> Run:
        return mtlt(
            register, "import_files", "--reason", "benchmark", invented.write_cmem(folder / "cmem.csv", months, seed)
        )

    def repeated(register: Path, months: list[date]) -> Run:
        return median([timed(register, months, seed) for seed in range(repeats)])

    # A value for a year with no cells: the process does everything but recompute.
    start_up = repeated(large, [date(YEAR + 1, 1, 1)])
    month, tenth = repeated(large, months_of(YEAR)[5:6]), repeated(small, months_of(YEAR))
    ours: list[Run] = []
    peers: list[Run] = []
    timed(large, months_of(YEAR), repeats - 1)  # the values of the last turn, for the sheet
    worked = Decimal(call(large, f"{spreadsheet.__name__}.write_sheet", str(sheet), YEAR))
    if spreadsheet.program():
        spreadsheet.recalculate(sheet)  # its first start also makes a profile
    for seed in range(repeats):  # in turns, since a shared host's speed drifts
        ours.append(timed(large, months_of(YEAR), seed))
        peers += [spreadsheet.recalculate(sheet)] if spreadsheet.program() else []
    year = median(ours)
    yield f"{cells} cells, 12 CMEM values: {year.seconds:.2f} s, {year.peak_mb:.0f} MB"
    yield f"a tenth of the cells: {tenth.seconds:.2f} s; all take {year.seconds / tenth.seconds:.1f} times as long"
    share = (month.seconds - start_up.seconds) / (year.seconds - start_up.seconds)
    yield f"start-up: {start_up.seconds:.2f} s; one month: {month.seconds:.2f} s, or {share:.1%} of the year's work"
    if not peers:
        yield "LibreOffice is not installed: no peer to compare with"
        return
    yield f"LibreOffice, {cells} rows: {median(peers).seconds:.2f} s, {median(peers).peak_mb:.0f} MB"
    yield f"we take {ratios(ours, peers)} of its time"
    stored = call(large, f"{__name__}.print_stored_cap").strip()
    yield f"VR stored {stored}, worked out afresh {worked}, by LibreOffice {spreadsheet.its_total(sheet)}"


def print_stored_cap() -> None:
    print(MonthResult.objects.aggregate(cap=Sum("cap_eur"))["cap"])
