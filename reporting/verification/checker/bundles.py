"""A whole bundle: its files, its chains and its report."""

import json
import re
import sys
import zipfile
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from reporting.verification.checker.basics import Fault, Row, gettext_noop
from reporting.verification.checker.chains import check_receipts
from reporting.verification.checker.container import MOST_BYTES_AT_ONCE, check_files
from reporting.verification.checker.findings import Findings
from reporting.verification.checker.history import History
from reporting.verification.checker.seals import Seals
from reporting.verification.checker.stamps import check_stamps, stamps_in
from reporting.verification.checker.supplied import Supplied, match_files, versions_in

BUNDLE_FORMATS = (1, 2)


def is_no_bundle(given: str) -> bool:
    """A receipt or a file of a return, given where the bundle goes."""
    if re.match(r"(shared|[0-9]{11}):", given) or given.lower().endswith(
        (".json", ".txt", ".csv", ".pdf", ".xlsx", ".p7m")
    ):
        return True
    return Path(given).name.startswith("comunicazione-") and not Path(given).is_dir()


def check_bundle(path: Path, receipts: list[str]) -> tuple[list[Fault], Row]:
    """The faults, and the report if there are none."""
    found = audit_bundle(path, Supplied(receipts))
    return found.faults, found.report


def audit_bundle(path: Path, supplied: Supplied, shipped: list[Row] | None = None) -> Findings:
    """`shipped` is a release's rules and values that you trust, in place of the bundle's own copy."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 20_000))  # a price chained monthly for years
    found = Findings()
    try:
        with zipfile.ZipFile(path) as bundle:
            found.faults += check_files(path, bundle)
            audit_content(bundle, supplied, shipped, found)
    except Exception:  # whatever a damaged or forged file can cause
        sentence = gettext_noop("Il file %(name)s è illeggibile: non è un fascicolo di formato 1 o 2, o è danneggiato.")
        found.faults.append((sentence, {"name": path.name}))
    return found


def check_content(bundle: zipfile.ZipFile, receipts: list[str]) -> Iterator[Fault]:
    audit_content(bundle, Supplied(receipts), None, found := Findings())
    yield from found.faults


def lines_of(bundle: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    if name in bundle.namelist():
        with bundle.open(name) as stream:
            yield from iter(lambda: stream.readline(MOST_BYTES_AT_ONCE), b"")


def audit_content(bundle: zipfile.ZipFile, supplied: Supplied, shipped: list[Row] | None, found: Findings) -> None:
    def read_document(sha256: str) -> bytes:
        with bundle.open(f"documents/{sha256}") as stream:
            return stream.read(MOST_BYTES_AT_ONCE)

    manifest, report = (json.loads(bundle.read(name)) for name in ("manifest.json", "report.json"))
    operator, history = report["operator"], History()
    if manifest["format"] not in BUNDLE_FORMATS or (manifest["operator"], manifest["year"]) != (
        operator,
        report["year"],
    ):
        raise ValueError
    found.faults += check_ledger(bundle, manifest, history)
    intact = not found.faults
    found.faults += check_receipts(supplied.receipts, history.hashes)
    today = history.register(operator)
    today.covering = {row["point"]: row["rules"] for row in map(json.loads, lines_of(bundle, "points.jsonl"))}
    found.faults += today.check_report(report)
    found.report = report
    if not intact:
        return
    shipped = shipped or list(map(json.loads, lines_of(bundle, "shipped.jsonl")))
    seals = Seals(history, operator, today, read_document, shipped, found)
    seals.check()
    of_invoices = json.loads(b"".join(lines_of(bundle, "disclosures.json")) or "{}")
    seals.add_disclosures({**of_invoices, **report})
    seals.add_undeclared(report)
    match_files(supplied, versions_in(today), read_document, found)
    for chain in ("shared", operator):
        found.reserves += history.misdated(chain, datetime.now(UTC))
    found.reserves += history.premature(operator, today)


def check_ledger(bundle: zipfile.ZipFile, manifest: Row, history: History) -> Iterator[Fault]:
    names, hashes = set(bundle.namelist()), history.hashes
    document_columns = {**manifest["document_columns"], "registers.attachment": ["sha256"]}
    documents: set[tuple[str | None, int | None]] = set()  # an imported file comes with its entry
    # Format 1 did not mark a table of supply points as private: the files imported with its rules may be left out.
    with_rules: set[int] = set()
    marked: set[int] = set()

    def rows(chain: str) -> Iterator[tuple[str, bytes]]:
        for name in sorted(name for name in names if re.fullmatch(rf"ledger/{chain}/rows/.+\.jsonl", name)):
            table = Path(name).stem
            for line in lines_of(bundle, name):
                if table == "registers.pointrule":
                    with_rules.add(json.loads(line).get("entry_id"))
                elif table in document_columns and (row := json.loads(line)).get("private"):
                    marked.add(row.get("entry_id"))
                elif table in document_columns:
                    entry = row.get("entry_id") if table == "registers.attachment" else None
                    documents.update((row.get(column), entry) for column in document_columns[table])
                yield table, line

    for chain in ("shared", manifest["operator"]):
        yield from history.read(chain, lines_of(bundle, f"ledger/{chain}/entries.jsonl"), rows(chain))
    heads = [f"{chain}:{max(known)}:{known[max(known)]}" for chain, known in hashes.items()]
    yield from check_receipts(manifest["receipt"], hashes)
    yield from check_stamps(stamps_in(bundle), hashes)
    if sorted(heads) != sorted(manifest["receipt"]):
        yield gettext_noop("Il file %(name)s è stato alterato."), {"name": "manifest.json"}
    excused = with_rules - marked
    for name in sorted(
        {f"documents/{sha256}" for sha256, entry in documents if sha256 and entry not in excused} - names
    ):
        yield gettext_noop("Manca il file %(name)s."), {"name": name}
