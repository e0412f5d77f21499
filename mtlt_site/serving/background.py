"""What a server does by itself: the work of Celery's beat when there is no broker, and minding its database."""

import threading
import time
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from celery.schedules import crontab, maybe_schedule
from django.conf import settings
from django.utils.module_loading import import_string

from registers.jobs import run_logged


def start() -> None:
    """A thread for each, so that a long import never holds a recompute back."""
    if settings.EMBEDDED_SERVER:
        _in_thread(partial(_repeat, settings.EMBEDDED_SERVER.revive, timedelta(seconds=1)))
    if not settings.CELERY_BROKER_URL:
        for entry in settings.CELERY_BEAT_SCHEDULE.values():
            _in_thread(partial(_repeat, import_string(entry["task"]), entry["schedule"]))


def _in_thread(work: Callable[[], None]) -> None:
    threading.Thread(target=work, daemon=True).start()


def _repeat(work: Callable[[], object], when: Any) -> None:
    """Work on an interval also runs at once: it takes up whatever the last process left."""
    schedule: Any = maybe_schedule(when)
    due = not isinstance(schedule, crontab)
    last = schedule.now()
    while True:
        if due:
            last = schedule.now()
            run_logged(work)
        due, seconds = schedule.is_due(last)
        if not due:
            time.sleep(min(seconds, 60))
