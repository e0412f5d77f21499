"""The Celery app. Without a broker no worker is needed: `registers.jobs` runs each task inside the process."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mtlt_site.settings")

app = Celery("mtlt")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
