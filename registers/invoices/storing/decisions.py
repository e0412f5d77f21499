"""Settles by hand a document that waits for review, has a rival, or was rejected."""

import re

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

_SHORTEST_CODE = 6  # a shorter one may well be a year, an amount or a word


def _families_near(invoice: Invoice) -> list[Family]:
    operator = str(invoice.operator_id)
    rulebook = Rulebook.about(operator, invoice)
    circle = Circle(operator, rulebook, namesakes(operator, [invoice]), ())
    return families(circle.bills, rulebook.sellers)


def family_of(invoice: Invoice) -> Family:
    return next(family for family in _families_near(invoice) if invoice in family.rows)


def cancelled_by(cancellation: Invoice) -> list[Invoice]:
    return [
        row for family in _families_near(cancellation) if cancellation in family.cancellations for row in family.rows
    ]


def rows_of(invoice: Invoice) -> list[Invoice]:
    """Every copy and rival of the document, itself included."""
    return sorted(family_of(invoice).rows, key=lambda row: row.pk)


def decide(invoice: Invoice, counts: bool, *, author: str, reason: str) -> Outcome:
    """To count one version is to exclude its rivals, and any word that it is cancelled."""
    if not reason.strip():
        raise Refused([Problem(_("Indica il motivo della decisione."), field="reason", code="reason")])
    if named := _customer_named(invoice, reason):
        message = _("Il motivo compare nella comunicazione e non si cancella: togli «%(text)s», che indica il cliente.")
        raise Refused([Problem(message % {"text": named}, field="reason", code="reason")])
    if lasting := lasting_exclusion(invoice, Sellers.of(str(invoice.operator_id))):
        raise Refused(_("Il documento resta escluso in ogni caso: %(reason)s.") % {"reason": lasting.label})
    if invoice.cancels:
        raise Refused(_("Questo è solo l’annullamento: decidi dalla pagina della fattura che riguarda."))
    family = family_of(invoice)
    decisions = [
        InvoiceDecision(operator_id=invoice.operator_id, invoice=row, counts=counts and same)
        for row in sorted(family.rows, key=lambda row: row.pk)
        if (same := same_version(row, invoice)) or counts
    ]
    if counts:
        decisions += [
            InvoiceDecision(operator_id=row.operator_id, invoice=row, counts=False) for row in family.cancellations
        ]
    return record(decisions, author=author, reason=reason, action="invoices")


def _customer_named(invoice: Invoice, reason: str) -> str:
    """The customer's name or code, or a supply point's, if the reason has it in full."""
    document = invoice.document
    tags = (*document.tags, *(tag for line in document.lines for tag in line.tags))
    codes = {code for where, _label, code in tags if where in ("customer", "contract", "data") and _is_code(code)}
    words = f" {_words(reason)} "
    return next((text for text in (document.customer, *sorted(codes)) if text and f" {_words(text)} " in words), "")


def _is_code(text: str) -> bool:
    """Invoices also carry dates, readings and descriptions in the same fields."""
    is_figure = re.fullmatch(r"\d+([-/.,]\d+)+", text)
    return len(text) >= _SHORTEST_CODE and " " not in text and any(map(str.isdigit, text)) and not is_figure


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", text.casefold()))


def match_notice(notice: SdiNotice, invoice: Invoice | None, *, author: str, reason: str = "") -> Outcome:
    """With no invoice, the notice is about none in this register."""
    if invoice and invoice.format == "table":
        raise Refused(
            [Problem(_("Una notifica riguarda una fattura elettronica: importa prima quella."), field="invoice")]
        )
    match = NoticeMatch(operator_id=notice.operator, source=notice.source, location=notice.location, invoice=invoice)
    return record([match], author=author, reason=reason, action="invoices")
