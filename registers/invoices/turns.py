"""Lets one process at a time carry on a long piece of work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection

from registers.ledger import chain

_USUALLY, _RARELY = gc.get_threshold()[0], 200_000


@contextmanager
def turn(work: str) -> Iterator[bool]:
    """False if another process has it. The lock goes with the connection, so a killed worker frees it at once."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(hashtextextended(%s, 0))", [work])
        mine = cursor.fetchone()[0]
    try:
        yield mine
    finally:
        if mine:
            with suppress(Error), connection.cursor() as cursor:  # if the connection is lost, so is the lock
                cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", [work])


def wait_for(work: str) -> None:
    """Until whoever has that turn is done with it, or dead."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock_shared(hashtextextended(%s, 0))", [work])


def free_turns(works: list[str]) -> int:
    """How many nobody has. It only looks: taking one to try it would turn away whoever came for it just then."""
    if not works:
        return 0
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM unnest(%s::text[]) AS work WHERE hashtextextended(work, 0) NOT IN ("
            " SELECT (classid::bigint << 32) | objid::bigint FROM pg_locks WHERE locktype = 'advisory' AND granted"
            " AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))",
            [works],
        )
        return cursor.fetchone()[0]


def lock_behind_edits(operator: str) -> None:
    """The chain's lock, for a batch. Batches queue apart, so an edit waits for one at most, however many jobs run."""
    chain.lock(operator, long=True)


@contextmanager
def in_bulk() -> Iterator[None]:
    """A batch makes a million small objects and few cycles, which the usual pace of collection would walk in vain."""
    gc.set_threshold(_RARELY)
    try:
        yield
    finally:
        gc.set_threshold(_USUALLY)
