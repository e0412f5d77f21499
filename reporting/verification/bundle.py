"""The audit bundle: a year's report with all it takes to check it elsewhere. Format: docs/reference/ledger.md."""

import hashlib
import json
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from typing import IO, Any

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from registers.documents.models import Attachment
from registers.files.store import open_document
from registers.invoices.coverage import coverage
from registers.ledger import canonical, chain
from registers.ledger.lines import entry_lines, stored_rows
from registers.ledger.models import Entry, Fact, fact_models
from registers.ledger.position import Position
from registers.points.models import Consumption
from registers.points.queries import covering_rules
from registers.refusals import Refused
from reporting.disclosure.content import disclosures_json
from reporting.exports.json_report import json_bytes, year_json
from reporting.exports.provenance import last_written, receipt_of
from reporting.exports.register.as_workbook import register_workbook
from reporting.exports.sources import schedules_used
from reporting.papers.bundled import contract_reports, invoice_papers
from reporting.proof.checking import stored_stamps
from reporting.verification.checker.container import SEAL, digest
from reporting.verification.point_lists import unmarked_point_lists
from reporting.verification.reference import shipped_lines
from reporting.verification.script import script
from tariffs.market.models import MarketValue
from tariffs.results.years import ComputedYear, compute_year
from tariffs.rules.models import RuleFormula, RuleSet

FORMAT = 2


def write_bundle(position: Position, year: int, stream: IO[bytes]) -> None:
    computed = compute_year(position, year)
    with tempfile.TemporaryFile() as file:
        with zipfile.ZipFile(file, "w") as archive:
            archive.comment = SEAL + b"0" * 64
            _fill(_Members(archive, position), computed)
        body_bytes = file.tell() - len(archive.comment)
        file.seek(0)
        file.write(SEAL + digest(file, body_bytes).encode())
        file.seek(0)
        shutil.copyfileobj(file, stream)


class _Members:
    def __init__(self, archive: zipfile.ZipFile, position: Position) -> None:
        self.archive, self.time = archive, last_written(position).timetuple()[:6]
        self.digests: dict[str, str] = {}

    def add(self, name: str, content: bytes | Iterable[bytes], *, compress: bool = True) -> str:
        member, hasher = zipfile.ZipInfo(name, self.time), hashlib.sha256()
        member.compress_type = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
        member.external_attr = 0o644 << 16
        with self.archive.open(member, "w", force_zip64=not isinstance(content, bytes)) as target:
            for block in [content] if isinstance(content, bytes) else content:
                hasher.update(block)
                target.write(block)
        self.digests[name] = hasher.hexdigest()
        return self.digests[name]


def _fill(members: _Members, year: ComputedYear) -> None:
    position, report = year.position, year_json(year, estimated=False)
    members.add("LEGGIMI.txt", render_to_string("verification/readme.txt", {"report": report}).encode())
    members.add("verify.py", script())
    members.add("report.json", json_bytes(report))
    members.add("register.xlsx", register_workbook(year, estimated=False), compress=False)
    rules = {"rule_sets": _plain(position.current(RuleSet)), "formulas": _plain(position.current(RuleFormula))}
    members.add("rule_sets.json", json_bytes(rules))
    used = MarketValue.objects.filter(id__in=[schedule.id for schedule in schedules_used(year.cells)])
    members.add("market_values.json", json_bytes({"market_values": _plain(used)}))
    if position.own == chain.head(position.operator):  # allocations are derived, and known only as of now
        members.add("invoices.json", json_bytes(coverage(position.operator, year.summary.year).as_json()))
        members.add("disclosures.json", json_bytes(disclosures_json(year)))
        for name, content in invoice_papers(position.operator, year.summary.year):
            members.add(name, content)
    for name, content in contract_reports(position, year.summary.year):
        members.add(name, content, compress=False)
    members.add("shipped.jsonl", shipped_lines())
    if position.current(Consumption).exists():
        covering = covering_rules(position.operator, position.own)
        members.add("points.jsonl", (canonical.encode({"point": point, "rules": rules}) for point, rules in covering))
    documents: set[str] = set()
    for head in filter(None, (position.shared, position.own)):
        _add_chain(members, head, documents)
    for sha256 in sorted(documents):
        _add_document(members, sha256)
    for name, statement, token in stored_stamps(position.shared, position.own):
        members.add(f"{name}.txt", statement)
        members.add(f"{name}.tst", token)
    manifest = {
        "format": FORMAT,
        "operator": position.operator,
        "year": year.summary.year,
        "receipt": receipt_of(position),
        "document_columns": {table: _evidence(model) for table, model in fact_models().items() if _evidence(model)},
        "files": dict(members.digests),
    }
    members.add("manifest.sha256", f"{members.add('manifest.json', json_bytes(manifest))}  manifest.json\n".encode())


def _evidence(model: type[Fact]) -> tuple[str, ...]:
    """Invoice originals stay on the server: they run to gigabytes of personal data. The ledger has their hashes."""
    return () if model.PRIVATE else model.DOCUMENTS


def _plain(facts: Any) -> list[dict[str, Any]]:
    return [json.loads(canonical.encode({"id": fact.pk, **fact.values()})) for fact in facts.order_by("id")]


def _add_chain(members: _Members, head: Entry, documents: set[str]) -> None:
    withheld = unmarked_point_lists(head)

    def lines(rows: Iterable[Any]) -> Iterator[bytes]:
        for model, row, _fingerprint in rows:
            if not (row.get("private") or (model is Attachment and row["id"] in withheld)):
                documents.update(filter(None, map(row.get, _evidence(model))))
            yield canonical.encode(row)

    members.add(f"ledger/{head.chain}/entries.jsonl", entry_lines(head.operator_id, head))
    for model, rows in groupby(stored_rows(head.operator_id, head), key=lambda stored: stored[0]):
        members.add(f"ledger/{head.chain}/rows/{model.table()}.jsonl", lines(rows))


def _add_document(members: _Members, sha256: str) -> None:
    with suppress(FileNotFoundError), open_document(sha256) as file:
        if members.add(f"documents/{sha256}", iter(lambda: file.read(2**20), b""), compress=False) == sha256:
            return
    message = _("Il documento %(sha256)s manca o è stato sostituito: va ripristinato da una copia di sicurezza.")
    raise Refused(message % {"sha256": sha256})
