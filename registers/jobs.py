"""Starts a Celery task once the current transaction commits: on the broker, or here if there is none."""

import logging
from typing import Any

from celery import Task
from django.conf import settings
from django.db import transaction
from kombu.exceptions import OperationalError

logger = logging.getLogger(__name__)


def start_after_commit(task: Task, *args: Any) -> None:
    """The work must also stand in a row that a periodic sweep finds, since a message can be lost."""

    def start() -> None:
        if not settings.CELERY_BROKER_URL:
            task(*args)
            return
        try:
            task.apply_async(args, retry=False)
        except OperationalError:
            logger.warning("The broker is unreachable: %s waits for the next sweep", task.name)

    # Robust, because the change is already committed: a failure here must not be reported as a failed write.
    transaction.on_commit(start, robust=True)
