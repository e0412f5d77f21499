"""Small files as offices and billing systems make them, each with its right result: see files/README.md."""

import csv
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import pytest

from registers.files.store import Upload
from registers.invoices.allocation.models import Bucket
from registers.refusals import Refused
from registers.volumes.models import Volume
from tariffs.imports.operation import Order, run_import
from tests.support.register import EXAMPLE, VAT

FILES = Path(__file__).with_name("files")
CASES = {row["case"]: row for row in csv.DictReader((FILES / "expected.csv").read_text("utf-8").splitlines())}


def load(*paths):
    uploads = [Upload(path.name, path) for path in paths]
    return run_import(Order(uploads, VAT), author="prova@example.org", reason="Prova")


def expected(case):
    rows = (row.split() for row in case["expected"].split(";") if row)
    return {tuple(row[:3]): (Decimal(row[3]), Decimal(row[4])) for row in rows}


def volumes():
    rows = Volume.objects.current(VAT)
    return {(row.network, row.category, f"{row.month:%Y-%m}"): (row.heat_mwh, row.revenue_eur) for row in rows}


def allocated():
    sums = defaultdict(lambda: (0, 0))
    for row in Bucket.objects.filter(outcome="allocated"):
        key = (row.network, row.category, f"{row.month:%Y-%m}")
        sums[key] = (sums[key][0] + row.heat_kwh, sums[key][1] + row.amount_eur)
    return {key: figures for key, figures in sums.items() if any(figures)}


@pytest.mark.parametrize("name", CASES)
def test_case(db, name):
    case = CASES[name]
    allowed, _colon, word = case["must"].partition(":")
    tables = [EXAMPLE / f"{table}.csv" for table in ("esercenti", "reti", "categorie", "produzione")]
    load(*tables, FILES / "utenze.csv", FILES / "regole_righe.csv")
    refusal = ""
    try:
        load(*sorted((FILES / name).iterdir()))
    except Refused as refused:
        refusal = str(refused)
    if refusal:
        assert "stop" in allowed, refusal
        assert word.strip().casefold() in refusal.casefold()
        assert not volumes() | allocated()
    elif not ("wait" in allowed and Bucket.objects.filter(outcome="waiting").exists()):
        assert "read" in allowed
        assert (volumes() if case["kind"] == "volumi" else allocated()) == expected(case)
