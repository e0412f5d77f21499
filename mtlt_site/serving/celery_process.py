"""Celery's own processes, started as commands so that they get the same database, key and logs as the rest."""

import multiprocessing
import os
import sys
from collections.abc import Sequence
from multiprocessing.connection import wait

from celery.platforms import set_pdeathsig  # type: ignore[attr-defined]
from django.conf import settings
from django.db import connections
from django.utils.translation import gettext as _

from mtlt_site.celery import app
from registers.refusals import Refused


def run(*arguments: str) -> None:
    _prepare()
    app.start(list(arguments))


def run_together(commands: Sequence[Sequence[str]]) -> None:
    """When one ends so do the others, and whatever supervises this command starts them all again."""
    _prepare()
    children = [multiprocessing.get_context("fork").Process(target=_run_child, args=each) for each in commands]
    for child in children:
        child.start()
    try:
        wait([child.sentinel for child in children])
    except (SystemExit, KeyboardInterrupt):
        return
    finally:
        for child in children:
            child.terminate()
        for child in children:
            child.join()
    sys.exit(any(child.exitcode for child in children))


def _run_child(*arguments: str) -> None:
    set_pdeathsig("SIGKILL")
    app.start(list(arguments))


def _prepare() -> None:
    if not settings.CELERY_BROKER_URL:
        raise Refused(_("Questo comando serve solo con CELERY_BROKER_URL: senza, «mtlt serve» fa tutto da sé."))
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    connections.close_all()  # a forked child must not share one
