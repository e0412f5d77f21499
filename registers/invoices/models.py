"""Each job keeps its own tables."""

from registers.invoices.allocation.models import Bucket, Reallocation, Share
from registers.invoices.mapping.models import LineRule, MonthlyProfile, PointRule, UnitRule
from registers.invoices.reconciliation.models import Explanation
from registers.invoices.storing.models import ImportJob, Invoice, InvoiceDecision, InvoiceFile, MemberOutcome, Rejection

__all__ = [
    "Bucket",
    "Explanation",
    "ImportJob",
    "Invoice",
    "InvoiceDecision",
    "InvoiceFile",
    "LineRule",
    "MemberOutcome",
    "MonthlyProfile",
    "PointRule",
    "Reallocation",
    "Rejection",
    "Share",
    "UnitRule",
]
