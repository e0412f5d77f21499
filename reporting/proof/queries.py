"""The outside proof that a sealed version has."""

from typing import NamedTuple

from django.conf import settings

from registers.files.store import kept_file
from reporting.proof.models import SignedReturn, TimeStamp
from reporting.seals.models import Submission


class Proof(NamedTuple):
    stamp: TimeStamp | None
    signed: SignedReturn | None

    @property
    def stamp_awaited(self) -> bool:
        return self.stamp is None and bool(settings.TSA_URL)


def proof_of(submission: Submission) -> Proof:
    signed = SignedReturn.objects.current(submission.operator_id).filter(year=submission.year, number=submission.number)
    return Proof(TimeStamp.objects.filter(entry=submission.entry_id).first(), signed.first())


def signed_file(signed: SignedReturn) -> bytes:
    return kept_file(signed.sha256, signed.file_name).read_bytes()
