"""What a server does by itself: the work of Celery's worker and beat when there is no broker, and minding its database.

It runs in a process of its own, so that an import takes nothing from the interpreters that serve the pages.
"""

import json
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Any

from celery import Task
from celery.schedules import crontab, maybe_schedule
from django.conf import settings
from django.utils.module_loading import import_string

from mtlt_site.serving.schedule import compete, is_ours
from registers import jobs

_LOOK_SECONDS = 1


def prepare() -> Callable[[], None] | None:
    """Before the server forks. Gives what its background process must call, if it needs one."""
    if settings.CELERY_BROKER_URL:
        return start if settings.EMBEDDED_SERVER else None
    outbox, inbox = socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)
    outbox.setblocking(False)
    jobs.hand_long_jobs_to(partial(_post, outbox))

    def begin() -> None:
        jobs.allow_threads()
        jobs.in_thread(_collect, inbox)
        start()

    return begin


def start() -> None:
    """A thread for each, so that a long job never holds a recompute back."""
    if settings.EMBEDDED_SERVER:
        jobs.in_thread(_repeat, settings.EMBEDDED_SERVER.revive, timedelta(seconds=_LOOK_SECONDS))
    if not settings.CELERY_BROKER_URL:
        jobs.in_thread(compete)
        for entry in settings.CELERY_BEAT_SCHEDULE.values():
            jobs.in_thread(_repeat, partial(_in_turn, import_string(entry["task"])), entry["schedule"])


def _post(outbox: socket.socket, task: Task, *args: Any) -> None:
    with suppress(BlockingIOError):  # the next sweep finds the job
        outbox.send(json.dumps([task.name, *args]).encode())


def _collect(inbox: socket.socket) -> None:
    while True:
        name, *args = json.loads(inbox.recv(4096))
        jobs.in_thread(import_string(name), *args)


def _in_turn(task: Task) -> None:
    is_ours.wait()
    task()


def _repeat(work: Callable[[], object], when: Any) -> None:
    """Work on an interval also runs at once: it takes up whatever the last process left."""
    schedule: Any = maybe_schedule(when)
    due = not isinstance(schedule, crontab)
    last = schedule.now()
    while True:
        if due:
            last = schedule.now()
            jobs.run_logged(work)
        due, seconds = schedule.is_due(last)
        if not due:
            time.sleep(min(seconds, 60))
