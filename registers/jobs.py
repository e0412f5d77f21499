"""Starts a Celery task once the current transaction commits: on the broker, or here if there is none."""

import logging
import threading
from collections.abc import Callable
from typing import Any

from celery import Task
from django.conf import settings
from django.db import connections, transaction
from kombu.exceptions import OperationalError

logger = logging.getLogger(__name__)
_threads_allowed = threading.Event()
_ONE_TRY = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 2}


def allow_threads() -> None:
    """For a server, which outlives the request that starts a task. A command would exit under its threads."""
    _threads_allowed.set()


def start_after_commit(task: Task, *args: Any, long: bool = False) -> None:
    """The work must also stand in a row that a periodic sweep finds, since a message can be lost.

    With no broker the caller waits for the task, unless it is `long` and this process is a server.
    """

    def start() -> None:
        if settings.CELERY_BROKER_URL:
            _send(task, args)
        elif long and _threads_allowed.is_set():
            threading.Thread(target=run_logged, args=(task, *args), daemon=True).start()
        else:
            task(*args)

    # Robust, because the change is already committed: a failure here must not be reported as a failed write.
    transaction.on_commit(start, robust=True)


def run_logged(work: Callable[..., object], *args: Any) -> None:
    """In a thread of its own, where nobody would see a failure or close the connection."""
    try:
        work(*args)
    except Exception:
        logger.exception("Background work failed, and waits for its next turn")
    finally:
        connections.close_all()


def _send(task: Task, args: tuple[Any, ...]) -> None:
    try:
        # A connection that tries once: the pool's would keep the user waiting while it tries again.
        with task.app.connection_for_write(settings.CELERY_BROKER_URL, transport_options=_ONE_TRY) as broker:
            task.apply_async(args, connection=broker, retry=False)  # type: ignore[call-arg]
    except OperationalError:
        logger.warning("The broker is unreachable: %s waits for the next sweep", task.name)
