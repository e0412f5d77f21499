"""Keeps the return as its legal representative signed it."""

from django.utils import timezone
from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.recording import record
from registers.refusals import Problem, Refused
from reporting.proof.models import SignedReturn
from reporting.seals.models import Submission
from reporting.seals.queries import sealed_file

MAX_MEGABYTES = 20


def attach_signature(submission: Submission, *, file: Upload, author: str) -> SignedReturn:
    """A later upload takes the place of an earlier one, which stays in the history."""
    from reporting.proof.signatures import check_signed  # loads pyHanko

    try:
        if file.size > MAX_MEGABYTES * 2**20:
            raise Refused(_("Il file supera il limite di %(megabytes)s MB.") % {"megabytes": MAX_MEGABYTES})
        with file.open() as stream:
            content = stream.read()
        signers = check_signed(content, sealed_file(submission, "pdf").read_bytes(), timezone.now())
        for signer in signers:
            if signer.chain == "untrusted":
                advice = _("Se è valido, chiedi all’amministratore di aggiungere la sua radice a MTLT_TRUST_ROOTS.")
                raise Refused(f"{signer}. {signer.trust} {advice}")
    except Refused as refusal:
        raise Refused([Problem(str(refusal), field="file")]) from refusal
    signed = SignedReturn(
        operator_id=submission.operator_id,
        year=submission.year,
        number=submission.number,
        sha256=file.store(),
        extension="pdf" if content.startswith(b"%PDF") else "pdf.p7m",
        signed_by=[signer._asdict() for signer in signers],
    )
    record([signed], author=author, action="sign")
    return signed
