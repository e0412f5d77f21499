"""A large utility with everything in its register: ten years of volumes, a contract, supply points and invoices."""

import io
import tempfile
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from django.core.management import call_command
from django.db import connection

from mtlt_site.benchmarks import invented
from mtlt_site.benchmarks.invented import AUTHOR, CONTRACT_TYPE, VAT
from registers.invoices.allocation.periods import whole_month
from registers.invoices.mapping.models import Kind, LineRule
from registers.invoices.reading.documents import cents
from registers.months import iso_month
from registers.recording import record
from registers.volumes.models import Volume
from reporting.demo.einvoices import Charge, invoice_xml, write_archive

YEARS = list(range(2024, 2034))
CLOSED_YEAR = 2026  # whole, with consumption and invoices, and ready to be sealed
OPEN_YEAR, LAST_MONTH = YEARS[-1], date(YEARS[-1], 9, 1)  # under way, with consumption
POINTS_A_CELL = 2
_ENERGY, _FIXED, _FIXED_EUR, _POWER_KW = "Energia termica", "Quota fissa", Decimal(20), 150


class _Supply(NamedTuple):
    point: str
    network: str
    category: str
    month: date
    heat_kwh: Decimal
    revenue_eur: Decimal


def build(networks: int) -> None:
    invented.build(networks, YEARS, LAST_MONTH)
    invented.record_contract()
    kinds = {_ENERGY: Kind.ENERGY, _FIXED: Kind.FIXED}
    record([LineRule(operator_id=VAT, text=text, kind=kind) for text, kind in kinds.items()], author=AUTHOR)
    invoiced = list(_supplies(CLOSED_YEAR))
    with tempfile.TemporaryDirectory() as name:
        archive = Path(name, "fatture.zip")
        write_archive(archive, map(_invoice, range(1, len(invoiced) + 1), invoiced))
        for files in (_write_tables(Path(name), [*invoiced, *_supplies(OPEN_YEAR)]), [archive]):
            call_command("import_files", *map(str, files), stdout=io.StringIO(), stderr=io.StringIO())
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")  # as ten years of autovacuum would have


def _supplies(year: int) -> Iterator[_Supply]:
    """Each cell shared among its points, so that volumes, consumption and invoices agree."""
    for cell in Volume.objects.current(VAT).filter(month__year=year).order_by("month", "network", "category"):
        kwh, eur = round(cell.heat_mwh * 1000), cell.revenue_eur
        for left in range(POINTS_A_CELL, 0, -1):
            heat, revenue = Decimal(kwh // left), cents(eur / left)
            kwh, eur = kwh - int(heat), eur - revenue
            point = f"{cell.network}-{cell.category}-{left}"
            yield _Supply(point, cell.network, cell.category, cell.month, heat, revenue)


def _write_tables(folder: Path, supplies: list[_Supply]) -> list[Path]:
    rules, readings = folder / "utenze.csv", folder / "consumi.csv"
    placed = {f"{own.point},{own.network},{own.category},{CONTRACT_TYPE}\n" for own in supplies}
    consumed = (
        f"{own.point},{iso_month(own.month)},{own.heat_kwh},{_POWER_KW},{own.revenue_eur}\n" for own in supplies
    )
    rules.write_text("".join(["utenza,rete,categoria,tipologia\n", *sorted(placed)]), "utf-8")
    readings.write_text("".join(["utenza,mese,calore_kwh,potenza_kw,ricavi_eur\n", *consumed]), "utf-8")
    return [rules, readings]


def _invoice(number: int, supply: _Supply) -> tuple[str, bytes]:
    period = whole_month(supply.month)
    charges = [
        Charge(_ENERGY, supply.revenue_eur - _FIXED_EUR, supply.heat_kwh, "kWh", period, supply.point),
        Charge(_FIXED, _FIXED_EUR, None, "", period, supply.point),
    ]
    return f"IT{VAT}_{number:05X}.xml", invoice_xml(VAT, str(number), period[1], charges, customer=supply.point)
