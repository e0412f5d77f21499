"""Celery: the broker, the task modules and what runs on a schedule."""

import os

from registers.subjects import APPS, module_names

CELERY_BROKER_URL = os.environ.get("CELERY_BROKER_URL", "")
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_IMPORTS = [name for app in APPS for name in module_names(app, "tasks")]
CELERY_BEAT_SCHEDULE = {
    "sweep-recomputes": {"task": "tariffs.results.tasks.recompute", "schedule": 60},
}
