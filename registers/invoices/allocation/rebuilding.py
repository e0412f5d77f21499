"""Allocates the stored invoices again after a rule has changed, a batch at a time."""

from collections.abc import Sequence

from django.db import transaction

from registers.invoices.allocation.models import Reallocation
from registers.invoices.allocation.rereading import reread
from registers.invoices.allocation.settling import namesakes, settle
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.models import Rule
from registers.invoices.mapping.rulebook import Rulebook
from registers.invoices.turns import in_bulk, lock_behind_edits, turn

BATCH = 500
_MOST_NEEDLES = 20


def request(operator: str, rules: Sequence[Rule]) -> bool:
    """Notes what the rules made stale, in their own transaction. One request stands for all those still open.

    With no rules, every invoice is stale.
    """
    if not Invoice.objects.of(operator).exists():
        return False
    pending = Reallocation.objects.filter(operator=operator)
    needles = ({rule.needle() for rule in rules} or {""}).union(*(row.needles or [""] for row in pending))
    unread = min((row.reread for row in pending if row.reread is not None), default=None)
    pending.delete()
    narrow = "" not in needles and len(needles) <= _MOST_NEEDLES
    Reallocation.objects.create(operator=operator, needles=sorted(needles) if narrow else None, reread=unread)
    return True


def is_long(operator: str, batches: int = 2) -> bool:
    """Too long to keep a page waiting."""
    return Invoice.objects.of(operator)[batches * BATCH :].exists()


def rebuild(operator: str) -> None:
    """Each batch commits with its place in the request, so the totals add up at every moment and a crash loses none."""
    rulebook = None
    with turn(f"reallocation {operator}") as mine, in_bulk():
        if mine:
            reread(operator)
        while mine:
            with transaction.atomic():
                lock_behind_edits(operator)
                pending = Reallocation.objects.filter(operator=operator).first()
                if pending is None:
                    return
                rulebook = Rulebook.of(operator, rulebook)
                _next_batch(pending, rulebook)


def _next_batch(pending: Reallocation, rulebook: Rulebook) -> None:
    following = Invoice.objects.of(pending.operator).filter(id__gt=pending.after).order_by("id")
    window = list(following.values_list("id", flat=True)[:BATCH])
    if not window:
        pending.delete()
        return
    touched = Invoice.objects.filter(pk__in=window).only("number")
    if pending.needles:
        touched = touched.filter(content__iregex="|".join(pending.needles))
    settle(pending.operator, rulebook, namesakes(pending.operator, touched))
    pending.after = window[-1]
    pending.save()
