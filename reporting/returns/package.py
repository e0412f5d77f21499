"""Writes a sealed version as one zip. The format is in docs/reference/returns.md."""

import hashlib
import io
import zipfile
from dataclasses import replace
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from registers.ledger.position import Position
from registers.refusals import Refused
from reporting.exports.json_report import json_bytes
from reporting.proof.queries import proof_of, signed_file
from reporting.returns.codec import written
from reporting.seals.models import FORMATS, Submission
from reporting.seals.queries import sealed_file
from reporting.submissions.as_sealed import sealed_position
from tariffs.method.inputs import Driver, Inputs, Volume
from tariffs.results.years import compute_year

FORMAT = 1
MANIFEST, BASIS, STAMPED_TEXT, STAMP_TOKEN = "return.json", "inputs.json", "stamp.txt", "stamp.tst"


class Basis(NamedTuple):
    """All that the method read for a year. Its finest grain is a cell, so it names no customer."""

    inputs: Inputs
    volumes: list[Volume]
    drivers: list[Driver]


def return_name(submission: Submission) -> str:
    return submission.file_name("zip")


def latest_return(position: Position, year: int) -> bytes:
    latest = position.current(Submission).filter(year=year).order_by("-number").first()
    if latest is None:
        message = _("Il %(year)s dell’esercente %(vat)s non è sigillato: sigillalo in «Comunicazione annuale».")
        raise Refused(message % {"year": year, "vat": position.operator})
    return return_zip(latest)


def return_zip(submission: Submission) -> bytes:
    """The same bytes each time, until a stamp or a signature arrives."""
    proof = proof_of(submission)
    members = {submission.file_name(format): sealed_file(submission, format).read_bytes() for format in FORMATS}
    members[BASIS] = json_bytes(written(basis_of(submission)))
    if proof.stamp:
        members |= {STAMPED_TEXT: proof.stamp.statement.encode(), STAMP_TOKEN: bytes(proof.stamp.token)}
    if proof.signed:
        members[proof.signed.file_name] = signed_file(proof.signed)
    with translation.override("it"):
        members["LEGGIMI.txt"] = render_to_string("returns/readme.txt", {"submission": submission}).encode()
    return packed(submission, members, proof.signed.file_name if proof.signed else None)


def packed(submission: Submission, members: dict[str, bytes], signed_name: str | None = None) -> bytes:
    manifest = {
        "format": FORMAT,
        "sealed": {format: submission.file_name(format) for format in FORMATS},
        "signed": signed_name,
        "files": {name: hashlib.sha256(content).hexdigest() for name, content in members.items()},
    }
    stream, time = io.BytesIO(), submission.entry.recorded_at.timetuple()[:6]
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in {**members, MANIFEST: json_bytes(manifest)}.items():
            member = zipfile.ZipInfo(name, time)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def basis_of(submission: Submission) -> Basis:
    """At the seal's own receipt, whatever has been recorded since."""
    year = compute_year(sealed_position(submission), submission.year)
    inputs = replace(year.inputs, rule_sets={submission.year: year.summary.rules})
    volumes = [cell.volume for cell in year.cells]
    if submission.safeguard:
        return Basis(inputs, volumes, [line.driver for line in year.lines])
    return Basis(replace(inputs, terms=[], indices={}), volumes, [])  # the contracts are not behind this cap
