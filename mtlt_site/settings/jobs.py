"""Celery: the broker, the task modules and what runs on a schedule."""

import os
from typing import Any

from celery.schedules import crontab
from django.core.exceptions import ImproperlyConfigured

from registers.jobs import LONG_QUEUE, SHORT_QUEUE
from registers.subjects import APPS, module_names

CELERY_BROKER_URL = os.environ.get("CELERY_BROKER_URL", "")
if CELERY_BROKER_URL and not CELERY_BROKER_URL.startswith(("redis://", "rediss://", "redis+socket://")):
    raise ImproperlyConfigured("CELERY_BROKER_URL deve avere la forma redis://:password@server:porta/0.")
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
# The sweeps redo lost work, so Redis need not redeliver it. Kombu's own attempt to can end the worker if Redis is down.
CELERY_BROKER_TRANSPORT_OPTIONS = {"ack_emulation": False}
CELERY_WORKER_ENABLE_PREFETCH_COUNT_REDUCTION = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_DISABLE_PREFETCH = True  # a busy worker leaves the next job to one that is free
CELERY_TASK_QUEUES = {name: {"exchange": name, "routing_key": name} for name in (SHORT_QUEUE, LONG_QUEUE)}
CELERY_BEAT_SYNC_EVERY = 1  # the age of its file is then beat's health check
CELERY_TIMEZONE = "Europe/Rome"
CELERY_IMPORTS = [name for app in APPS for name in module_names(app, "tasks")]

_sweep = os.environ.get("MTLT_SWEEP_SECONDS") or "60"
if not _sweep.replace(".", "", 1).isdecimal() or not float(_sweep):
    raise ImproperlyConfigured("MTLT_SWEEP_SECONDS deve essere un numero maggiore di zero.")
_SWEEP_SECONDS = float(_sweep)
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    "sweep-recomputes": {"task": "tariffs.results.tasks.recompute", "schedule": _SWEEP_SECONDS},
    "sweep-invoices": {"task": "registers.invoices.tasks.sweep", "schedule": _SWEEP_SECONDS},
    "sweep-stamps": {"task": "reporting.proof.tasks.stamp", "schedule": _SWEEP_SECONDS},
    "verify-daily": {"task": "reporting.nightly.tasks.verify_if_due", "schedule": crontab(minute="30")},
    "send-alerts": {"task": "reporting.alerts.tasks.send_alerts", "schedule": 3600},
    "forget-api-requests": {"task": "reporting.api.tasks.forget_requests", "schedule": 24 * 3600},
    "download-arera-workbook": {"task": "tariffs.imports.tasks.download_arera_workbook", "schedule": 24 * 3600},
    "discard-forgotten-imports": {"task": "tariffs.imports.tasks.discard_forgotten_imports", "schedule": 24 * 3600},
}
# An edit's result shares its queue only with the sweeps that start no slow work of their own.
_BRIEF = {"sweep-recomputes", "sweep-invoices"}
CELERY_TASK_ROUTES = {
    entry["task"]: {"queue": LONG_QUEUE} for name, entry in CELERY_BEAT_SCHEDULE.items() if name not in _BRIEF
}
