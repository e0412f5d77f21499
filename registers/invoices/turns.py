"""Lets one process at a time carry on a long piece of work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection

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


@contextmanager
def in_bulk() -> Iterator[None]:
    """A batch makes a million small objects and few cycles, which the usual pace of collection would walk in vain."""
    gc.set_threshold(_RARELY)
    try:
        yield
    finally:
        gc.set_threshold(_USUALLY)
