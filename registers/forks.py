"""Lets a command use the machine's other cores for work that workers would share."""

import logging
import os
import signal
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from django.db import connection, connections

logger = logging.getLogger(__name__)
_allowed = False


def allow() -> None:
    """For a command with one thread. A server or a worker has other processes to hand work to."""
    global _allowed
    _allowed = True


def beside(work: Callable[[], object], hands: int) -> None:
    """Runs `work` here and in copies of this process: at most `hands` in all, and one for each core.

    `work` takes its pieces from the database, and here it must return only once all are done: a copy may fail. Inside a
    transaction there are no copies, since they would not see it.
    """
    copies = min(hands, cores()) - 1 if _allowed and not connection.in_atomic_block else 0
    children: list[int] = []
    try:
        with suppress(OSError):  # the system allows no more processes
            for _copy in range(copies):
                children.append(os.fork() or _help(work))
        work()
    except BaseException:
        for child in children:
            os.kill(child, signal.SIGKILL)  # the database rolls its piece back
        raise
    finally:
        for child in children:
            os.waitpid(child, 0)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _help(work: Callable[[], object]) -> NoReturn:
    """Leaves without unwinding the parent's blocks, which would stop its database."""
    global _allowed
    try:
        _allowed = False
        _inherited, connection.connection = connection.connection, None  # the parent's: neither used nor closed here
        work()
    except Exception:
        logger.exception("A helping process failed, and leaves its piece to the others")
    finally:
        with suppress(BaseException):
            connections.close_all()
        os._exit(0)
