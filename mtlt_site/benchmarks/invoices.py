"""An archive of ten-line invoices read, stored and allocated by `import_files` as a whole process, beside `a38`."""

import io
import random
import time
import zipfile
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

from django.db.models import Sum

from mtlt_site.benchmarks import invented
from mtlt_site.benchmarks.invented import AUTHOR, CATEGORIES, VAT
from mtlt_site.benchmarks.processes import Run, call, mtlt
from registers.invoices.allocation.models import Bucket, Outcome
from registers.invoices.allocation.periods import whole_month
from registers.invoices.mapping.models import Kind, LineRule, PointRule
from registers.invoices.reading.documents import cents
from registers.recording import record
from registers.refusals import Refused
from reporting.demo.einvoices import Charge, invoice_xml, write_archive

YEAR, NETWORKS = 2026, 10
# Description, kind, unit and price.
_LINES = (
    ("Energia termica, primo scaglione", Kind.ENERGY, "kWh", "0.1125"),
    ("Energia termica, secondo scaglione", Kind.ENERGY, "kWh", "0.0981"),
    ("Storno acconto", Kind.ENERGY, "kWh", "-0.0412"),
    ("Oneri di trasporto", Kind.COMPONENT, "kWh", "0.0043"),
    ("Quota potenza", Kind.FIXED, "kW", "0.015"),
    ("Quota fissa", Kind.FIXED, "giorni", "0.004"),
    ("Nolo contatore", Kind.FIXED, "giorni", "0.002"),
    ("Credito d’imposta", Kind.TAX_CREDIT, "kWh", "-0.01"),
    ("Interessi di mora", Kind.INTEREST, "", "0.001"),
    ("Imposta di bollo", Kind.STAMP_DUTY, "", "0.001"),
)


def measure(folder: Path, invoices: int, peer_invoices: int) -> Iterator[str]:
    """`a38` parses only the first `peer_invoices` of the same archive: all of a city's would take it half an hour."""
    tenth, whole = _imported(folder / "small", invoices // 10), _imported(folder / "large", invoices)
    rate = invoices / whole.seconds
    yield f"{invoices} invoices of ten lines: {whole.seconds:.1f} s, {rate:.0f} a second, {whole.peak_mb:.0f} MB"
    yield (
        f"a tenth of them: {tenth.seconds:.1f} s, {tenth.peak_mb:.0f} MB; ten times the invoices takes"
        f" {whole.seconds / tenth.seconds:.1f} times as long and {whole.peak_mb / tenth.peak_mb:.2f} times the memory"
    )
    if find_spec("a38") is None:
        yield "a38 is not installed (it is in the extra `benchmark`): no peer to compare with"
        return
    peer = _a38_rate(folder / "large.zip", peer_invoices)
    yield f"a38 parses the first {peer_invoices} at {peer:.0f} a second; we are {rate / peer:.1f} times as fast"


def _imported(register: Path, invoices: int) -> Run:
    archive = register.with_suffix(".zip")
    written = call(register, f"{__name__}.prepare", str(archive), invoices)
    run = mtlt(register, "import_files", archive)
    if Decimal(written) != Decimal(dealt := call(register, f"{__name__}.print_settled")):
        raise Refused(f"{written.strip()} ≠ {dealt.strip()}")
    return run


def prepare(archive: str, invoices: int) -> None:
    """A rule for every supply point, each invoiced twelve times. Prints the sum of the invoices."""
    invented.build(NETWORKS, [YEAR])
    points, draw, total = max(invoices // 12, 1), random.Random(invoices), Decimal(0)
    places = [
        PointRule(
            operator_id=VAT,
            code=f"TLR-{point:06}",
            network=invented.network_code(point % NETWORKS),
            category=f"C{point // NETWORKS % CATEGORIES}",
        )
        for point in range(points)
    ]
    kinds = [LineRule(operator_id=VAT, text=text, kind=kind) for text, kind, _unit, _price in _LINES]
    record([*places, *kinds], author=AUTHOR)

    def files() -> Iterator[tuple[str, bytes]]:
        nonlocal total
        for serial in range(invoices):
            month, point = divmod(serial, points)
            # One customer in four is read in mid-month, so that every line is split.
            shift = timedelta(0 if point % 4 else point % 27 + 1)
            first, last = (day + shift for day in whole_month(date(YEAR, month % 12 + 1, 1)))
            charges = [
                Charge(text, cents(quantity * Decimal(price)), quantity, unit, (first, last), f"TLR-{point:06}")
                for text, _kind, unit, price in _LINES
                for quantity in [Decimal(draw.randint(100, 9000))]
            ]
            total += sum(charge.amount for charge in charges)
            yield f"IT{VAT}_{serial:05X}.xml", invoice_xml(VAT, str(serial), last, charges, customer=f"Cliente {point}")

    write_archive(Path(archive), files())
    print(total)


def print_settled() -> None:
    print(Bucket.objects.exclude(outcome=Outcome.WAITING).aggregate(total=Sum("amount_eur"))["total"] or 0)


def _a38_rate(archive: Path, invoices: int) -> float:
    """Parsing alone is timed: neither start-up nor unpacking."""
    from a38.fattura import auto_from_etree

    with zipfile.ZipFile(archive) as opened:
        files = [opened.read(member) for member in opened.infolist()[:invoices]]
    start = time.perf_counter()
    for content in files:
        auto_from_etree(ElementTree.parse(io.BytesIO(content)).getroot())
    return len(files) / (time.perf_counter() - start)
