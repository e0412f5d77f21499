"""The web server."""

import logging
import os
import socket
import sys
from collections.abc import Callable

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import reverse
from django.utils.translation import gettext as _

from mtlt_site.serving import background
from mtlt_site.serving.gateway import Gateway
from mtlt_site.serving.logs import access_log
from registers.forks import cores
from registers.refusals import Refused

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8000
THREADS = 8  # in each process, each with a connection to the database
_MOST_BY_DEFAULT = 4  # two such servers and their workers stay within PostgreSQL's usual 100 connections


def default_processes() -> int:
    return min(max(cores(), 2), _MOST_BY_DEFAULT)


def serve(port: int, announce: Callable[[str], None], host: str = LOOPBACK, processes: int | None = None) -> None:
    """Until Ctrl-C or SIGTERM. `announce` gets the site's address once the port is open; port 0 takes a free one."""
    from mtlt_site.serving.processes import Server  # keeps gunicorn out of the other commands' start

    listener = _listen(host, port)
    if not os.environ.get("MTLT_SITE_URL"):
        settings.SITE_URL = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
    application = Gateway(get_wsgi_application(), THREADS)
    # Beside a request that reads a large table, another waits this long for the interpreter after each of its queries.
    sys.setswitchinterval(0.001)
    if settings.BEHIND_TLS_PROXY:
        access_log.setLevel(logging.INFO)
    reverse("landing")  # loads every page's code now, and once for all the processes

    def ready() -> None:
        announce(settings.SITE_URL)
        connections.close_all()  # a forked child must not share one

    Server(application, listener, processes or default_processes(), background.prepare(), ready).run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        message = _("La porta %(port)s di %(host)s è occupata o non utilizzabile: scegline un’altra con --port.")
        raise Refused(message % {"port": port, "host": host}) from error
