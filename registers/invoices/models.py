"""Each job keeps its own tables. A new rule or decision, however it is recorded, moves the allocations."""

from importlib import import_module
from typing import Any

from django.dispatch import receiver

from registers.invoices.issued.models import Ruling
from registers.invoices.mapping.models import Rule
from registers.ledger.chain import appended
from registers.ledger.models import Entry, Fact
from registers.masterdata.models import OperatorProfile

for _tables in ("allocation.models", "allocation.index", "storing.models", "reconciliation.models"):
    import_module(f"registers.invoices.{_tables}")


@receiver(appended)
def _on_appended(entry: Entry, facts: list[Fact], **_signal: Any) -> None:
    if moving := [fact for fact in facts if isinstance(fact, Rule | Ruling | OperatorProfile)]:
        from registers.invoices.tasks import on_rules_or_decisions

        on_rules_or_decisions(entry.chain, moving)
