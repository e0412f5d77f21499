"""Checks stamps and signatures again, from their bytes, for `verify`."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from django.db.models import Q
from django.utils.translation import gettext as _

from registers.formats import moment
from registers.ledger.models import Entry
from registers.refusals import Refused
from reporting.proof.models import TimeStamp
from reporting.proof.signers import Signer, signature_scope, stamp_scope

Stamp = tuple[str, bytes, bytes]  # name, stamped text, token
Signed = tuple[str, bytes, bytes, datetime]  # name, signed file, sealed PDF, time of the upload


@dataclass
class Checked:
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def stored_stamps(*heads: Entry | None) -> list[Stamp]:
    """Those of each chain up to that entry, named as in a bundle."""
    covered = Q(pk__in=[])
    for head in filter(None, heads):
        covered |= Q(entry__chain=head.chain, entry__number__lte=head.number)
    return [
        (f"stamps/{stamp.entry.chain}-{stamp.entry.number}", stamp.statement.encode(), bytes(stamp.token))
        for stamp in TimeStamp.objects.filter(covered).select_related("entry").order_by("id")
    ]


def check_proof(stamps: list[Stamp], signed: Iterable[Signed]) -> Checked:
    checked = Checked()
    if stamps:
        _check_stamps(stamps, checked)
    for name, content, sealed_pdf, uploaded in (signed := list(signed)):
        _check_signed(name, content, sealed_pdf, uploaded, checked)
    if signed:
        checked.notes.append(signature_scope())
    return checked


def _check_stamps(stamps: list[Stamp], checked: Checked) -> None:
    from reporting.proof.tokens import check_token  # loads pyHanko

    good: list[Signer] = []
    for name, statement, token in stamps:
        try:
            good += _trusted([check_token(token, statement)])
        except Refused as refusal:
            checked.faults.append(f"{name}: {refusal}")
    if good:
        last = max(good, key=lambda authority: authority.time)
        sentence = _("Marche temporali: %(count)s. L’ultima è del %(time)s, di %(authority)s.")
        counted = sentence % {"count": len(good), "time": moment(last.moment), "authority": last.name}
        checked.notes.append(" ".join([counted, *dict.fromkeys(authority.trust for authority in good), stamp_scope()]))


def _check_signed(name: str, content: bytes, sealed_pdf: bytes, uploaded: datetime, checked: Checked) -> None:
    from reporting.proof.signatures import check_signed  # loads pyHanko

    try:
        for signer in _trusted(check_signed(content, sealed_pdf, uploaded)):
            sentence = _("%(name)s: firma di %(signer)s.") % {"name": name, "signer": signer}
            checked.notes.append(f"{sentence} {signer.trust}")
    except Refused as refusal:
        checked.faults.append(f"{name}: {refusal}")


def _trusted(signers: list[Signer]) -> list[Signer]:
    for signer in signers:
        if signer.chain == "untrusted":
            raise Refused(signer.trust)
    return signers
