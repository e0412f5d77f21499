"""Settles by hand a document that waits for review, has a rival, or was rejected."""

from django.utils.translation import gettext as _

from registers.invoices.allocation.settling import namesakes
from registers.invoices.allocation.standing import lasting_exclusion
from registers.invoices.storing.models import Invoice, InvoiceDecision
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused


def rows_of(invoice: Invoice) -> list[Invoice]:
    """Every copy and rival of the document, itself included."""
    rows = namesakes(str(invoice.operator_id), [invoice])
    return sorted((row for row in rows if row.identity == invoice.identity), key=lambda row: row.copy)


def decide(invoice: Invoice, counts: bool, *, author: str, reason: str) -> Outcome:
    """To count one version is to exclude its rivals."""
    if not reason.strip():
        raise Refused([Problem(_("Indica il motivo della decisione."), field="reason", code="reason")])
    if lasting := lasting_exclusion(invoice):
        raise Refused(_("Il documento resta escluso in ogni caso: %(reason)s.") % {"reason": lasting.label})
    decisions = [
        InvoiceDecision(operator_id=invoice.operator_id, invoice=row, counts=counts and same)
        for row in rows_of(invoice)
        if (same := row.content_hash == invoice.content_hash) or counts
    ]
    return record(decisions, author=author, reason=reason, action="invoices")
