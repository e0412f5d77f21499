"""Starts a Celery task once the current transaction commits: on the broker, or here if there is none."""

import logging
import threading
from collections.abc import Callable
from typing import Any

from celery import Task
from django.conf import settings
from django.db import connections, transaction
from kombu.exceptions import OperationalError

from registers import forks

SHORT_QUEUE, LONG_QUEUE = "celery", "long"  # the first is Celery's default, where a task goes unless told otherwise

logger = logging.getLogger(__name__)
_ONE_TRY = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 2}
_take_long_job: Callable[..., None] | None = None


def hand_long_jobs_to(take: Callable[..., None]) -> None:
    """With no broker. `take` gets a task and its arguments, and must not wait for it."""
    global _take_long_job
    _take_long_job = take


def allow_threads() -> None:
    """For a server, which outlives the request that starts a task. A command would exit under its threads."""
    hand_long_jobs_to(in_thread)


def start(task: Task, *args: Any, long: bool = False, hands: int = 1) -> None:
    """The work must also stand in a row that a periodic sweep finds, since a message can be lost.

    A task that workers can share is sent to as many as `hands`. With no broker the caller runs it, beside
    copies of itself if it is a command; but a server hands a `long` one to its background process.
    """
    if settings.CELERY_BROKER_URL:
        _send(task, args, LONG_QUEUE if long else SHORT_QUEUE, hands)
    elif long and _take_long_job:
        _take_long_job(task, *args)
    else:
        forks.beside(lambda: task(*args), hands)


def start_after_commit(task: Task, *args: Any, long: bool = False, hands: int = 1) -> None:
    # Robust, because the change is already committed: a failure here must not be reported as a failed write.
    transaction.on_commit(lambda: start(task, *args, long=long, hands=hands), robust=True)


def in_thread(work: Callable[..., object], *args: Any) -> None:
    threading.Thread(target=run_logged, args=(work, *args), daemon=True).start()


def run_logged(work: Callable[..., object], *args: Any) -> None:
    """In a thread of its own, where nobody would see a failure or close the connection."""
    try:
        work(*args)
    except Exception:
        logger.exception("Background work failed, and waits for its next turn")
    finally:
        connections.close_all()


def _send(task: Task, args: tuple[Any, ...], queue: str, times: int) -> None:
    try:
        # A connection that tries once: the pool's would keep the user waiting while it tries again.
        with task.app.connection_for_write(settings.CELERY_BROKER_URL, transport_options=_ONE_TRY) as broker:
            for _time in range(times):
                task.apply_async(args, connection=broker, retry=False, queue=queue)  # type: ignore[call-arg]
    except OperationalError:
        logger.warning("The broker is unreachable: %s waits for the next sweep", task.name)
