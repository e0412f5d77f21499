"""The auditor writes, follows up and closes (`Right.AUDIT`); the operator answers (`Right.ENTER`).

Nothing that was said is ever reworded, and saying it twice in a row, as a form sent twice does, records it once.
"""

from django.db import transaction
from django.utils.translation import gettext as _

from registers.documents.retention import year_of
from registers.evidence.attaching import attach
from registers.files.store import Upload
from registers.findings.models import Finding, FindingReply
from registers.findings.queries import State, findings, replies_to
from registers.ledger import chain
from registers.ledger.models import Fact
from registers.recording import record
from registers.refusals import Problem, Refused


@transaction.atomic
def write_finding(
    vat: str, *, author: str, title: str, text: str, year: int | None = None, subject: Fact | None = None
) -> Finding:
    finding = Finding(operator_id=vat, title=title, text=text, year=year)
    if subject is not None:
        if subject.operator_id != vat:
            raise Refused(_("Il valore non è nel registro di questo esercente."))
        finding.subject_table, finding.subject_id, finding.year = subject.table(), subject.pk, year or year_of(subject)
    chain.lock(vat)
    last = findings(vat).first()
    if last and last.state == State.WAITING and last.values() == {**finding.values(), "number": last.number}:
        return last
    finding.number = last.number + 1 if last else 1
    record([finding], author=author, action="finding")
    return finding


@transaction.atomic
def answer_finding(finding: Finding, *, author: str, text: str, file: Upload | None = None) -> FindingReply:
    reply = _reply(finding, FindingReply.Kind.ANSWER, author, text)
    if file is not None:
        attach(finding.operator_id, file, author=author, subject=reply)
    return reply


def follow_up_finding(finding: Finding, *, author: str, text: str) -> FindingReply:
    """The answer was not enough: the finding waits for the operator again."""
    return _reply(finding, FindingReply.Kind.FOLLOW_UP, author, text)


def close_finding(finding: Finding, *, author: str, text: str = "") -> FindingReply:
    return _reply(finding, FindingReply.Kind.CLOSURE, author, text)


@transaction.atomic
def _reply(finding: Finding, kind: str, author: str, text: str) -> FindingReply:
    if not text.strip() and kind != FindingReply.Kind.CLOSURE:
        raise Refused([Problem(_("Scrivi il testo."), field="text")])
    chain.lock(finding.operator_id)
    last = replies_to(finding).last()
    if last and (last.kind, last.text, last.entry.author) == (kind, text, author):
        return last
    if last and last.kind == FindingReply.Kind.CLOSURE:
        raise Refused(_("Il rilievo %(number)s è già stato chiuso.") % {"number": finding.number})
    number = last.number + 1 if last else 1
    reply = FindingReply(operator_id=finding.operator_id, finding=finding.number, number=number, kind=kind, text=text)
    record([reply], author=author, action="finding")
    return reply
