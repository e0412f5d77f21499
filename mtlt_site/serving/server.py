"""The web server."""

import logging
import os
import socket
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import reverse
from django.utils.translation import gettext as _
from waitress import create_server

from mtlt_site.serving import background
from mtlt_site.serving.logs import access_log
from registers import jobs
from registers.refusals import Refused

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8000
THREADS = 8


def serve(port: int, announce: Callable[[str], None], host: str = LOOPBACK) -> None:
    """Until Ctrl-C or SIGTERM. `announce` gets the site's address once the port is open; port 0 takes a free one."""
    listener = _listen(host, port)
    if not os.environ.get("MTLT_SITE_URL"):
        settings.SITE_URL = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=THREADS,
        ident="mtlt",
        max_request_body_size=settings.MAX_REQUEST_BYTES,
        asyncore_use_poll=True,
        **_proxy_options(),
    )
    if settings.BEHIND_TLS_PROXY:
        access_log.setLevel(logging.INFO)
    reverse("landing")  # loads every page's code now, not during the first visit
    jobs.allow_threads()
    background.start()
    announce(settings.SITE_URL)
    connections.close_all()
    server.run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        message = _("La porta %(port)s di %(host)s è occupata o non utilizzabile: scegline un’altra con --port.")
        raise Refused(message % {"port": port, "host": host}) from error


def _proxy_options() -> dict[str, Any]:
    """Only the proxy can reach the port, so its last word on scheme and client is believed. Otherwise none is."""
    if not settings.BEHIND_TLS_PROXY:
        return {}
    return {"trusted_proxy": "*", "trusted_proxy_headers": {"x-forwarded-proto", "x-forwarded-for"}}
