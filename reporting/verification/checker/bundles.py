"""A whole bundle: its files, its chains and its report."""

import json
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from reporting.verification.checker.basics import Fault, Row, gettext_noop
from reporting.verification.checker.chains import check_chain, check_receipts
from reporting.verification.checker.container import MOST_BYTES_AT_ONCE, check_files
from reporting.verification.checker.reports import Register
from reporting.verification.checker.stamps import check_stamps, stamps_in


def check_bundle(path: Path, receipts: list[str]) -> tuple[list[Fault], Row]:
    """The faults, and the report if there are none."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 20_000))  # a price chained monthly for years
    faults: list[Fault] = []
    try:
        with zipfile.ZipFile(path) as bundle:
            faults += check_files(path, bundle)
            faults += check_content(bundle, receipts)
            return faults, json.loads(bundle.read("report.json"))
    except Exception:  # whatever a damaged or forged file can cause
        sentence = gettext_noop("Il file %(name)s è illeggibile: non è un fascicolo di formato 1, o è danneggiato.")
        return [*faults, (sentence, {"name": path.name})], {}


def check_content(bundle: zipfile.ZipFile, receipts: list[str]) -> Iterator[Fault]:
    manifest, report = (json.loads(bundle.read(name)) for name in ("manifest.json", "report.json"))
    if (manifest["format"], manifest["operator"], manifest["year"]) != (1, report["operator"], report["year"]):
        raise ValueError
    names, register = set(bundle.namelist()), Register()
    document_columns = {**manifest["document_columns"], "registers.attachment": ["sha256"]}
    documents: set[str | None] = set()

    def lines(name: str) -> Iterator[bytes]:
        with bundle.open(name) as stream:
            yield from iter(lambda: stream.readline(MOST_BYTES_AT_ONCE), b"")

    def rows(chain: str) -> Iterator[tuple[str, bytes]]:
        for name in sorted(name for name in names if re.fullmatch(rf"ledger/{chain}/rows/.+\.jsonl", name)):
            table = Path(name).stem
            for line in lines(name):
                if table in document_columns and not (row := json.loads(line)).get("private"):
                    documents.update(map(row.get, document_columns[table]))
                yield table, line

    hashes: dict[str, dict[int, str]] = {}
    for chain in ("shared", report["operator"]):
        yield from check_chain(chain, lines(f"ledger/{chain}/entries.jsonl"), register.noting(rows(chain)), hashes)
    heads = [f"{chain}:{max(known)}:{known[max(known)]}" for chain, known in hashes.items()]
    yield from check_receipts([*manifest["receipt"], *receipts], hashes)
    yield from check_stamps(stamps_in(bundle), hashes)
    if sorted(heads) != sorted(manifest["receipt"]):
        yield gettext_noop("Il file %(name)s è stato alterato."), {"name": "manifest.json"}
    for name in sorted({f"documents/{sha256}" for sha256 in documents if sha256} - names):
        yield gettext_noop("Manca il file %(name)s."), {"name": name}
    if "points.jsonl" in names:
        register.covering = {row["point"]: row["rules"] for row in map(json.loads, lines("points.jsonl"))}
    yield from register.check_report(report)
