"""The Celery app. Without a broker no worker is needed: `registers.jobs` runs each task inside the process."""

import os
from typing import Any

from celery import Celery
from celery.signals import setup_logging

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mtlt_site.settings")

app = Celery("mtlt")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@setup_logging.connect
def keep_our_logging(**_signal: Any) -> None:
    """With a receiver here Celery installs none of its own handlers, which would print exceptions' texts."""
