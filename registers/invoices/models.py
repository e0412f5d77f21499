"""Each job keeps its own tables. A new rule or decision, however it is recorded, moves the allocations."""

from importlib import import_module
from typing import Any

from django.dispatch import receiver

from registers.invoices.issued.models import InvoiceDecision
from registers.invoices.mapping.models import Rule
from registers.ledger.chain import appended
from registers.ledger.models import Entry, Fact

for _job in ("allocation", "storing", "reconciliation"):
    import_module(f"registers.invoices.{_job}.models")


@receiver(appended)
def _on_appended(entry: Entry, facts: list[Fact], **_signal: Any) -> None:
    if moving := [fact for fact in facts if isinstance(fact, Rule | InvoiceDecision)]:
        from registers.invoices.tasks import on_rules_or_decisions

        on_rules_or_decisions(entry.chain, moving)
