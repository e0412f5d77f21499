"""Celery's own processes, started as commands so that they get the same database, key and logs as the rest."""

import os

from django.conf import settings
from django.db import connections
from django.utils.translation import gettext as _

from mtlt_site.celery import app
from registers.refusals import Refused


def run(*arguments: str) -> None:
    if not settings.CELERY_BROKER_URL:
        raise Refused(_("Questo comando serve solo con CELERY_BROKER_URL: senza, «mtlt serve» fa tutto da sé."))
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    connections.close_all()  # a forked child must not share one
    app.start(list(arguments))
