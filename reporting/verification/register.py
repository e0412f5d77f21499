"""Checks the stored register: chains, rows, documents, triggers, and every year's figures worked out again."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from django.apps import apps
from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.files.store import is_intact, open_document
from registers.invoices.privacy import PrivateFact
from registers.ledger import canonical, chain
from registers.ledger.lines import entry_lines, stored_rows
from registers.ledger.models import SHARED_CHAIN, Entry, Immutable, Operator, fact_models
from registers.ledger.position import Position
from registers.points.queries import covering_rules
from reporting.disclosure.content import disclosures_json
from reporting.exports.json_report import cell_json, summary_json
from reporting.submissions.differences import invoiced_drift
from reporting.verification.checker.basics import Fault, Row
from reporting.verification.checker.chains import check_receipts
from reporting.verification.checker.findings import Findings
from reporting.verification.checker.history import History
from reporting.verification.checker.seals import Seals, title_of
from reporting.verification.checker.supplied import Supplied, match_files, versions_in
from reporting.verification.outside import altered_returns, proof_of_register
from reporting.verification.reference import shipped_rows
from reporting.verification.sentences import sentences
from tariffs.results import storage
from tariffs.results.recompute import is_pending
from tariffs.results.years import ComputedYear, compute_year, stored_results, years_with_rules


@dataclass
class Verdict:
    faults: list[str] = field(default_factory=list)
    receipts: list[str] = field(default_factory=list)  # each chain's head
    entries: int = 0
    rows: int = 0
    documents: int = 0
    years: int = 0
    notes: list[str] = field(default_factory=list)  # true and worth knowing, but no fault
    reserves: list[str] = field(default_factory=list)  # all adds up, but the figures depend on these

    @property
    def ok(self) -> bool:
        return not self.faults

    def add(self, faults: Iterable[Fault]) -> None:
        self.faults += sentences(faults)

    def take(self, found: Findings) -> None:
        self.add(found.faults)
        self.reserves += sentences(found.reserves)
        self.notes += sentences(found.confirmed)


def verify_register(
    operator: str | None = None, receipts: Iterable[str] = (), supplied: Supplied | None = None
) -> Verdict:
    """Every chain, or one operator's and the shared one."""
    verdict, history, found, supplied = Verdict(), History(), Findings(), supplied or Supplied()
    versions: list[Row] = []
    with _one_snapshot():
        verdict.faults += _unguarded_tables() + ([] if operator else altered_returns())
        _check_chain(None, history, verdict)
        operators = [operator] if operator else _operators()
        for vat in operators:
            _check_chain(vat, history, verdict)
            if verdict.ok:  # altered rows may not even be computable
                versions += _check_figures(vat, history, verdict, found)
            history.revisions.pop(vat, None)
        if verdict.ok:
            found.reserves += (late for name in history.hashes for late in history.misdated(name, timezone.now()))
            match_files(supplied, versions, _read_document, found)
            proof = proof_of_register(operators, history.hashes)
            verdict.faults += proof.faults
            verdict.notes += proof.notes
    verdict.take(found)
    verdict.add(check_receipts([*receipts, *supplied.receipts], history.hashes))
    return verdict


def _read_document(sha256: str) -> bytes:
    with open_document(sha256) as stream:
        return stream.read()


@contextmanager
def _one_snapshot() -> Iterator[None]:
    outermost = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if outermost:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield


def _operators() -> list[str]:
    chains = Entry.objects.exclude(chain=SHARED_CHAIN).values_list("chain", flat=True).distinct()
    return sorted({*chains, *Operator.objects.values_list("vat", flat=True)})


def _unguarded_tables() -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = 'append_only' AND tgenabled <> 'D'"
        )
        guarded = {row[0] for row in cursor.fetchall()}
    tables = {model._meta.db_table for model in apps.get_models() if issubclass(model, Immutable)}
    sentence = _("Tabella %(table)s: la protezione contro modifiche e cancellazioni non è attiva.")
    return [sentence % {"table": table} for table in sorted(tables - guarded)]


def _check_chain(operator: str | None, history: History, verdict: Verdict) -> None:
    name = operator or SHARED_CHAIN
    documents: dict[str, str] = {}

    def lines() -> Iterator[tuple[str, bytes]]:
        for model, row, fingerprint in stored_rows(operator):
            line, place = canonical.encode(row), {"chain": name, "table": model.table(), "id": row["id"]}
            if canonical.fingerprint(line) != fingerprint:
                key = " · ".join(str(row[column]) for column in model.KEY if row.get(column))
                sentence = _("Catena %(chain)s, tabella %(table)s, riga %(id)s (%(key)s): è stata alterata.")
                verdict.faults.append(sentence % {**place, "key": key})
            for sha256 in filter(None, map(row.get, model.DOCUMENTS)):
                documents.setdefault(sha256, f"{model.table()} {row['id']} {row.get('name', '')}".strip())
            verdict.rows += 1
            yield model.table(), line

    try:
        verdict.add(history.read(name, entry_lines(operator), lines()))
    except (LookupError, TypeError, AttributeError):
        verdict.faults.append(_("Catena %(chain)s: una registrazione è illeggibile.") % {"chain": name})
    for table, model in fact_models().items():
        for pk in model.altered(operator) if issubclass(model, PrivateFact) else ():
            sentence = _("Catena %(chain)s, tabella %(table)s, riga %(id)s: i dati del cliente sono stati alterati.")
            verdict.faults.append(sentence % {"chain": name, "table": table, "id": pk})
    if head := chain.head(operator):
        verdict.receipts.append(head.receipt)
    else:
        verdict.faults.append(_("Catena %(chain)s: non ha registrazioni.") % {"chain": name})
    verdict.entries += len(history.hashes.get(name, ()))
    verdict.documents += len(documents)
    for sha256, named_in in documents.items():
        if not is_intact(sha256):
            sentence = _("Catena %(chain)s, documento %(sha256)s (%(row)s): manca o è stato sostituito.")
            verdict.faults.append(sentence % {"chain": name, "sha256": sha256, "row": named_in})


def _check_figures(operator: str, history: History, verdict: Verdict, found: Findings) -> list[Row]:
    """Returns the rows of its sealed and signed versions."""
    register = history.register(operator)
    register.covering = dict(covering_rules(operator))
    seals = Seals(history, operator, register, _read_document, shipped_rows(), found)
    seals.check()
    _check_years(operator, seals, verdict)
    found.reserves += history.premature(operator, register)
    return versions_in(register)


def _check_years(operator: str, seals: Seals, verdict: Verdict) -> None:
    position, settled = Position.at(operator), not is_pending(operator)
    for number in years_with_rules():
        year = compute_year(position, number)
        report = {**summary_json(year, estimated=False), "cells": list(map(cell_json, year.cells))}
        verdict.add(seals.today.check_report(report))
        verdict.years += bool(year.months)
        disclosures = disclosures_json(year)
        if year.months or any(item["R"] for item in disclosures["exclusions"]):
            seals.add_disclosures({"year": number, **disclosures})
        verdict.reserves += (f"{title_of(operator, number)}: {text}" for text in invoiced_drift(year))
        if settled and not _stored_results_match(year):
            sentence = _("Esercente %(vat)s, anno %(year)s: i risultati mostrati nelle pagine non seguono dai dati.")
            verdict.faults.append(sentence % {"vat": operator, "year": number})


def _stored_results_match(year: ComputedYear) -> bool:
    results = stored_results(year.operator, year.summary.year)
    cells = {(*cell.volume, cell.cost.eur_mwh, cell.cap_eur) for cell in year.cells}
    totals = {month.totals for month in year.months}
    return set(storage.read_totals(results)) == totals and set(storage.read_cells(results)) == cells
