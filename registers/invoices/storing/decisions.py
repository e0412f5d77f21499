"""Settles by hand a document that waits for review, has a rival, or was rejected."""

from django.utils.translation import gettext as _

from registers.invoices.allocation.circles import Circle
from registers.invoices.allocation.index import SdiNotice
from registers.invoices.allocation.settling import namesakes
from registers.invoices.allocation.standing import lasting_exclusion, same_version
from registers.invoices.allocation.twins import Family, families
from registers.invoices.issued.models import Invoice, InvoiceDecision, NoticeMatch
from registers.invoices.issued.sellers import Sellers
from registers.invoices.mapping.rulebook import Rulebook
from registers.recording import Outcome, record
from registers.refusals import Problem, Refused


def family_of(invoice: Invoice) -> Family:
    operator = str(invoice.operator_id)
    rulebook = Rulebook.about(operator, invoice)
    circle = Circle(operator, rulebook, namesakes(operator, [invoice]), ())
    return next(family for family in families(circle.bills, rulebook.sellers) if invoice in family.rows)


def rows_of(invoice: Invoice) -> list[Invoice]:
    """Every copy and rival of the document, itself included."""
    return sorted(family_of(invoice).rows, key=lambda row: row.pk)


def decide(invoice: Invoice, counts: bool, *, author: str, reason: str) -> Outcome:
    """To count one version is to exclude its rivals."""
    if not reason.strip():
        raise Refused([Problem(_("Indica il motivo della decisione."), field="reason", code="reason")])
    if lasting := lasting_exclusion(invoice, Sellers.of(str(invoice.operator_id))):
        raise Refused(_("Il documento resta escluso in ogni caso: %(reason)s.") % {"reason": lasting.label})
    decisions = [
        InvoiceDecision(operator_id=invoice.operator_id, invoice=row, counts=counts and same)
        for row in rows_of(invoice)
        if (same := same_version(row, invoice)) or counts
    ]
    return record(decisions, author=author, reason=reason, action="invoices")


def match_notice(notice: SdiNotice, invoice: Invoice | None, *, author: str, reason: str = "") -> Outcome:
    """With no invoice, the notice is about none in this register."""
    if invoice and invoice.format == "table":
        raise Refused(
            [Problem(_("Una notifica riguarda una fattura elettronica: importa prima quella."), field="invoice")]
        )
    match = NoticeMatch(operator_id=notice.operator, source=notice.source, location=notice.location, invoice=invoice)
    return record([match], author=author, reason=reason, action="invoices")
