"""Each job keeps its own tables. A new rule or decision, however it is recorded, moves the allocations."""

from typing import Any

from django.dispatch import receiver

import registers.invoices.allocation.index
import registers.invoices.allocation.models
import registers.invoices.reconciliation.models
import registers.invoices.storing.models  # noqa: F401
from registers.invoices.issued.models import Ruling
from registers.invoices.mapping.models import Rule
from registers.ledger.blocks import by_table
from registers.ledger.chain import appended
from registers.ledger.models import Entry, Fact
from registers.masterdata.models import OperatorProfile

_MOVING = Rule | Ruling | OperatorProfile


@receiver(appended)
def _on_appended(entry: Entry, facts: list[Fact], **_signal: Any) -> None:
    tables = by_table(facts).items()
    if moving := [fact for (_own, model), rows in tables if issubclass(model, _MOVING) for fact in rows]:
        from registers.invoices.tasks import on_rules_or_decisions

        on_rules_or_decisions(entry.chain, moving)
