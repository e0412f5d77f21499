"""Who works on an import: one process leads it, and others help for as long as no other work waits for them."""

from collections.abc import Iterator
from contextlib import contextmanager

from registers.invoices.allocation.models import Reallocation
from registers.invoices.storing.models import ImportJob
from registers.invoices.turns import free_turns, turn

SEATS = 3  # batches are stored one at a time, so more readers would only wait
LEAD = 0


def _name(pk: int, seat: int) -> str:
    return f"invoice import {pk}" + (f", seat {seat}" if seat else "")


@contextmanager
def take(pk: int) -> Iterator[int | None]:
    """The first free seat, if any."""
    for seat in range(SEATS):
        with turn(_name(pk, seat)) as mine:
            if mine:
                yield seat
                return
    yield None


def free(pk: int, seats: int) -> int:
    """Of the first `seats`."""
    return free_turns([_name(pk, seat) for seat in range(seats)])


def other_work_waits(pk: int) -> bool:
    imports = ImportJob.objects.filter(finished_at=None).exclude(pk=pk).values_list("pk", flat=True)
    operators = Reallocation.objects.values_list("operator", flat=True)
    return bool(free_turns([*(_name(other, LEAD) for other in imports), *(f"reallocation {vat}" for vat in operators)]))
