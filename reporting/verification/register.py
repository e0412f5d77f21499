"""Checks the stored register: chains, rows, documents, triggers, and every year's figures worked out again."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field

from django.apps import apps
from django.db import connection, transaction
from django.utils.translation import gettext as _

from registers.documents.store import is_intact
from registers.invoices.privacy import PrivateFact
from registers.ledger import canonical, chain
from registers.ledger.lines import entry_lines, stored_rows
from registers.ledger.models import SHARED_CHAIN, Entry, Immutable, Operator, fact_models
from registers.points.queries import covering_rules
from reporting.exports.json_report import cell_json, summary_json
from reporting.submissions.models import Submission
from reporting.verification import checker
from reporting.verification.outside import proof_of_register
from tariffs.results import storage
from tariffs.results.loading import Position
from tariffs.results.recompute import is_pending
from tariffs.results.years import ComputedYear, compute_year, stored_results, years_with_rules


@dataclass
class Verdict:
    faults: list[str] = field(default_factory=list)
    receipts: list[str] = field(default_factory=list)  # each chain's head
    notes: list[str] = field(default_factory=list)  # true and worth knowing, but no fault
    entries: int = 0
    rows: int = 0
    documents: int = 0
    years: int = 0

    @property
    def ok(self) -> bool:
        return not self.faults

    def add(self, faults: Iterable[checker.Fault]) -> None:
        self.faults += [_(sentence) % values for sentence, values in faults]


def verify_register(operator: str | None = None, receipts: Iterable[str] = ()) -> Verdict:
    """Every chain, or one operator's and the shared one."""
    verdict = Verdict()
    hashes: dict[str, dict[int, str]] = {}
    with _one_snapshot():
        verdict.faults += _unguarded_tables()
        shared = checker.Register()
        _check_chain(None, shared, hashes, verdict)
        operators = [operator] if operator else _operators()
        for vat in operators:
            register = checker.Register()
            register.latest.update({table: copy(rows) for table, rows in shared.latest.items()})
            _check_chain(vat, register, hashes, verdict)
            if verdict.ok:  # altered rows may not even be computable
                _check_years(vat, register, verdict)
        # Each seal holds a receipt of the shared chain, which a rewrite of that chain alone would not match.
        sealed = Submission.objects.of(operator) if operator else Submission.objects.all()
        if verdict.ok:
            receipts = [*receipts, *(kept for row in sealed for kept in row.receipt)]
            proof = proof_of_register(operators, hashes)
            verdict.faults += proof.faults
            verdict.notes += proof.notes
    verdict.add(checker.check_receipts(receipts, hashes))
    return verdict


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


def _check_chain(
    operator: str | None, register: checker.Register, hashes: dict[str, dict[int, str]], verdict: Verdict
) -> None:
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
        verdict.add(checker.check_chain(name, entry_lines(operator), register.noting(lines()), hashes))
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
    verdict.entries += len(hashes.get(name, ()))
    verdict.documents += len(documents)
    for sha256, named_in in documents.items():
        if not is_intact(sha256):
            sentence = _("Catena %(chain)s, documento %(sha256)s (%(row)s): manca o è stato sostituito.")
            verdict.faults.append(sentence % {"chain": name, "sha256": sha256, "row": named_in})


def _check_years(operator: str, register: checker.Register, verdict: Verdict) -> None:
    position, settled = Position.at(operator), not is_pending(operator)
    register.covering = dict(covering_rules(operator))
    for number in years_with_rules():
        year = compute_year(position, number)
        verdict.add(register.check_report({**summary_json(year), "cells": list(map(cell_json, year.cells))}))
        verdict.years += bool(year.months)
        if settled and not _stored_results_match(year):
            sentence = _("Esercente %(vat)s, anno %(year)s: i risultati mostrati nelle pagine non seguono dai dati.")
            verdict.faults.append(sentence % {"vat": operator, "year": number})


def _stored_results_match(year: ComputedYear) -> bool:
    results = stored_results(year.operator, year.summary.year)
    cells = {(*cell.volume, cell.cost.eur_mwh, cell.cap_eur) for cell in year.cells}
    totals = {month.totals for month in year.months}
    return set(storage.read_totals(results)) == totals and set(storage.read_cells(results)) == cells
