"""Finds the stamps and signed returns of the stored register or of a bundle, and has them checked."""

import json
import zipfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from registers.files.store import is_intact
from registers.ledger import chain
from reporting.proof.checking import Checked, Signed, check_proof, stored_stamps
from reporting.proof.models import SignedReturn
from reporting.proof.queries import signed_file
from reporting.returns.models import ReceivedReturn
from reporting.seals.models import Submission
from reporting.seals.queries import sealed_file
from reporting.verification.checker.stamps import check_stamps, stamps_in


def proof_of_register(operators: list[str], hashes: dict[str, dict[int, str]]) -> Checked:
    """The chains and their documents have been found intact."""
    stamps = stored_stamps(*map(chain.head, [None, *operators]))
    checked = check_proof(stamps, (signed for vat in operators for signed in _stored_signed(vat)))
    checked.faults += [_(sentence) % values for sentence, values in check_stamps(stamps, hashes)]
    return checked


def _stored_signed(operator: str) -> Iterator[Signed]:
    for signed in SignedReturn.objects.current(operator).select_related("entry"):
        sealed = Submission.objects.of(operator).get(year=signed.year, number=signed.number)
        yield signed.file_name, signed_file(signed), sealed_file(sealed, "pdf").read_bytes(), signed.entry.recorded_at


def proof_of_bundle(path: Path, operator: str) -> Checked:
    """The checker has found the bundle intact."""
    with zipfile.ZipFile(path) as bundle:
        return check_proof(stamps_in(bundle), _bundled_signed(bundle, operator))


def _bundled_signed(bundle: zipfile.ZipFile, operator: str) -> Iterator[Signed]:
    def lines(name: str) -> list[dict[str, Any]]:
        member = f"ledger/{operator}/{name}.jsonl"
        return list(map(json.loads, bundle.read(member).splitlines())) if member in bundle.namelist() else []

    latest = {(row["year"], row["number"]): row for row in lines(f"rows/{SignedReturn.table()}")}
    if latest:
        times = {entry["id"]: datetime.fromisoformat(entry["recorded_at"]) for entry in lines("entries")}
        pdfs = {(row["year"], row["number"]): row["pdf_sha256"] for row in lines(f"rows/{Submission.table()}")}
        for version, row in latest.items():
            signed = SignedReturn(operator_id=operator, **{name: row[name] for name in ("year", "number", "extension")})
            content, pdf = (bundle.read(f"documents/{name}") for name in (row["sha256"], pdfs[version]))
            yield signed.file_name, content, pdf, times[row["entry_id"]]


def altered_returns() -> list[str]:
    """Of those that a regulator has received."""
    sentence = _("Comunicazione ricevuta %(name)s, documento %(sha256)s: manca o è stato sostituito.")
    return [sentence % row for row in ReceivedReturn.objects.values("name", "sha256") if not is_intact(row["sha256"])]
