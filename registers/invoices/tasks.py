import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from celery import shared_task

from registers.invoices.allocation.models import Reallocation
from registers.invoices.issued.lookups import having
from registers.invoices.issued.models import Invoice, NoticeMatch, Ruling
from registers.invoices.mapping.models import Rule
from registers.invoices.storing.models import ImportJob
from registers.invoices.storing.tasks import call_for
from registers.invoices.storing.tasks import import_invoices as import_invoices
from registers.invoices.turns import free_turns
from registers.jobs import start, start_after_commit
from registers.ledger.models import Fact
from registers.masterdata.models import OperatorProfile

logger = logging.getLogger(__name__)


@shared_task
def reallocate(operator: str) -> None:
    from registers.invoices.allocation.rebuilding import rebuild

    rebuild(operator)


@shared_task
def sweep() -> None:
    """Takes up the imports and reallocations whose message or worker was lost."""
    for job in ImportJob.objects.filter(finished_at=None).select_related("file").order_by("id"):
        with _logged():
            call_for(job)
    for operator in Reallocation.objects.values_list("operator", flat=True):
        if free_turns([f"reallocation {operator}"]):
            with _logged():
                start(reallocate, operator, long=True)


@contextmanager
def _logged() -> Iterator[None]:
    try:
        yield
    except Exception:  # one that keeps failing must not hold back the others
        logger.exception("A job failed, and waits for the next sweep")


def on_rules_or_decisions(operator: str, facts: Sequence[Fact]) -> None:
    from registers.invoices.allocation import rebuilding, settling
    from registers.invoices.mapping.rulebook import Rulebook

    rulings = [fact for fact in facts if isinstance(fact, Ruling)]
    # A notice that is placed anew also leaves the invoice that it had.
    rulings += [earlier for fact in rulings if isinstance(fact, NoticeMatch) for earlier in fact.history()]
    if decided := [fact.invoice for fact in rulings if fact.invoice]:
        sent_with = having(Invoice, operator, "transmission", (invoice.transmission for invoice in decided))
        settling.settle(operator, Rulebook.of(operator), settling.namesakes(operator, [*decided, *sent_with]))
    rules = [fact for fact in facts if isinstance(fact, Rule)]
    regrouped = any(_changes_the_seller(fact) for fact in facts if isinstance(fact, OperatorProfile))
    if (rules or regrouped) and rebuilding.request(operator, [] if regrouped else rules):
        start_after_commit(reallocate, operator, long=rebuilding.is_long(operator))


def _changes_the_seller(profile: OperatorProfile) -> bool:
    last_two = profile.history().values_list("tax_code", "vat_group", "withdrawn")[:2]
    now, before = [*(("", "") if withdrawn else (code, group) for code, group, withdrawn in last_two), ("", "")][:2]
    return now != before


def after_upgrade() -> None:
    """Allocates at once what an earlier release stored, unless that would hold up the start: the sweep then does."""
    from registers.invoices.allocation import rebuilding

    for operator in Reallocation.objects.filter(reread__isnull=False).values_list("operator", flat=True):
        if not rebuilding.is_long(operator, batches=20):
            rebuilding.rebuild(operator)
