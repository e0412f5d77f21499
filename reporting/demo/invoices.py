"""Invented invoices for the example operator, with their mapping. They match its volumes in every cell but one."""

import io
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import count

from registers.files.store import Upload
from registers.invoices.allocation.periods import whole_month
from registers.invoices.allocation.splitting import split
from registers.invoices.mapping.models import Kind, LineRule, PointRule
from registers.invoices.reading.documents import cents
from registers.invoices.storing import jobs
from registers.ledger.models import Fact
from registers.recording import record
from registers.volumes.models import Volume
from reporting.demo.einvoices import Charge, invoice_xml, write_archive

# Network, category and month of the cell with an invoice that the register does not have.
UNRECONCILED = ("R02", "TER", date(2026, 2, 1))

_CUSTOMER_WEIGHTS = (5, 3, 2)
_FIXED_EUR = Decimal("48.00")
_CREDIT_EUR_KWH = Decimal("0.01")  # invented, like the rest


def add_invoices(operator: str, *, author: str) -> None:
    """For every month of the operator's volumes as they stand now, so call it after any correction."""
    volumes = list(Volume.objects.current(operator).order_by("month", "network", "category"))
    record(_mapping(operator, volumes), author=author)
    for year in sorted({volume.month.year for volume in volumes}):
        archive = io.BytesIO()
        write_archive(archive, _files(operator, year, [volume for volume in volumes if volume.month.year == year]))
        upload = Upload(f"fatture-inventate-{year}.zip", archive.getvalue())
        jobs.advance(jobs.queue(operator, upload, author=author, reason="Fatture inventate per la dimostrazione").pk)


def _mapping(operator: str, volumes: list[Volume]) -> Iterator[Fact]:
    for network, category in sorted({(volume.network, volume.category) for volume in volumes}):
        place = {"network": network, "category": category, "field_name": PointRule.Field.DATA, "label": "UTENZA"}
        yield PointRule(operator_id=operator, code=f"{network}-{category}-*", **place)
    energy = {"kind": Kind.ENERGY, "undated": LineRule.Undated.ELSEWHERE}
    yield LineRule(operator_id=operator, text="energia termica", **energy)
    yield LineRule(operator_id=operator, text="quota fissa", kind=Kind.FIXED)
    yield LineRule(operator_id=operator, text="credito imposta", kind=Kind.TAX_CREDIT)


def _files(operator: str, year: int, volumes: list[Volume]) -> Iterator[tuple[str, bytes]]:
    serials = count(1)

    def file(volume: Volume, customer: int, charges: list[Charge], type_: str = "TD01") -> tuple[str, bytes]:
        serial, point = next(serials), f"{volume.network}-{volume.category}-{customer:04}"
        period = whole_month(volume.month)
        lines = [charge._replace(period=period, point=point) for charge in charges]
        day, name = period[1] + timedelta(10), f"Cliente inventato {point}"
        xml = invoice_xml(operator, f"{year % 100}/{serial:04}", day, lines, type_=type_, customer=name)
        return f"IT{operator}_{year % 10}{serial:04}.xml", xml

    for volume in volumes:
        # Each June's first invoice is too high, and a credit note puts it right.
        excess = (Decimal(900), Decimal("108.00")) if volume.month.month == 6 else (Decimal(0), Decimal(0))
        heats, amounts = (
            split(volume.heat_mwh * 1000, _CUSTOMER_WEIGHTS, 0),
            split(volume.revenue_eur, _CUSTOMER_WEIGHTS, 2),
        )
        heats[0], amounts[0] = heats[0] + excess[0], amounts[0] + excess[1]
        for customer, (kwh, amount) in enumerate(zip(heats, amounts, strict=True), 1):
            charges = [
                Charge("Energia termica", amount - _FIXED_EUR, kwh, "kWh"),
                Charge("Quota fissa", _FIXED_EUR, Decimal(1), "mese"),
            ]
            if volume.network == "R03":
                charges.append(Charge("Credito d’imposta", -cents(kwh * _CREDIT_EUR_KWH), kwh, "kWh", vat_percent=0))
            yield file(volume, customer, charges)
        if excess[0]:
            yield file(
                volume, 1, [Charge("Energia termica, rettifica della lettura", excess[1], excess[0], "kWh")], "TD04"
            )
        if volume.key == UNRECONCILED:
            yield file(volume, 2, [Charge("Energia termica, conguaglio", Decimal("1562.50"), Decimal("12.5"), "MWh")])
