"""Of several servers or beats on one database only one keeps the schedule, and another takes over when it ends."""

import threading
import time
from contextlib import suppress
from typing import Any

from celery.beat import PersistentScheduler
from django.db import Error, connection

from registers.invoices.turns import turn

_LOOK_SECONDS = 1
is_ours = threading.Event()


def compete() -> None:
    """For a thread of its own, whose connection holds the turn."""
    while True:
        with suppress(Error), turn("schedule") as mine:
            while mine:
                is_ours.set()
                time.sleep(_LOOK_SECONDS)
                with connection.cursor() as cursor:
                    cursor.execute("SELECT 1")
        is_ours.clear()
        connection.close()
        time.sleep(_LOOK_SECONDS)


class InTurn(PersistentScheduler):
    """A beat that stands by keeps the times all the same, so it is healthy and repeats nothing when it takes over."""

    def apply_entry(self, entry: Any, producer: Any = None) -> None:
        if is_ours.is_set():
            super().apply_entry(entry, producer)
        else:
            self.sync()
