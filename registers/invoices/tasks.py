import logging
from collections.abc import Sequence

from celery import shared_task

from registers.invoices.allocation.models import Reallocation
from registers.invoices.issued.models import InvoiceDecision
from registers.invoices.mapping.models import Rule
from registers.invoices.storing.models import ImportJob
from registers.invoices.storing.tasks import import_invoices
from registers.jobs import start_after_commit
from registers.ledger.models import Fact

logger = logging.getLogger(__name__)


@shared_task
def reallocate(operator: str) -> None:
    from registers.invoices.allocation.rebuilding import rebuild

    rebuild(operator)


@shared_task
def sweep() -> None:
    """Takes up the imports and reallocations whose message or worker was lost."""
    jobs = ImportJob.objects.filter(finished_at=None).order_by("id").values_list("id", flat=True)
    operators = Reallocation.objects.values_list("operator", flat=True)
    for task, subjects in ((import_invoices, jobs), (reallocate, operators)):
        for subject in subjects:
            try:
                task(subject)  # type: ignore[arg-type]
            except Exception:  # one that keeps failing must not hold back the others
                logger.exception("%s(%s) failed, and waits for the next sweep", task.name, subject)


def on_rules_or_decisions(operator: str, facts: Sequence[Fact]) -> None:
    from registers.invoices.allocation import rebuilding, settling
    from registers.invoices.mapping.rulebook import Rulebook

    if decided := [fact.invoice for fact in facts if isinstance(fact, InvoiceDecision)]:
        settling.settle(operator, Rulebook.of(operator), settling.namesakes(operator, decided))
    if (rules := [fact for fact in facts if isinstance(fact, Rule)]) and rebuilding.request(operator, rules):
        start_after_commit(reallocate, operator, long=rebuilding.is_long(operator))
