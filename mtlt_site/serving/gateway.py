"""Stands between a connection and Django, so that a slow client holds a cheap thread and never one of Django's.

A request reaches Django only once it has arrived whole, and Django is free again before the answer starts to leave.
"""

import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Semaphore
from typing import IO, Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.utils.translation import gettext as _

_CHUNK_BYTES = 1 << 20  # also how much of a request stays in memory
# Threads share one interpreter, and many at work together lose a sixth of it to switching. So quick requests go one at
# a time, and the other threads are for those that outlast their turn.
_TURN_SECONDS = 0.25


class _TooLarge(Exception):
    pass


class Gateway:
    def __init__(self, application: WSGIApplication, threads: int) -> None:
        self._application = application
        self._threads = ThreadPoolExecutor(threads)  # it starts none before the first request, so it can be forked
        self._turn = Semaphore()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        _hear_proxy(environ)
        with tempfile.SpooledTemporaryFile(_CHUNK_BYTES) as body:
            try:
                _receive(environ, body)
            except _TooLarge:
                return _refuse(start_response, "413 Content Too Large", _("La richiesta è troppo grande."))
            except (EOFError, BlockingIOError):
                return _refuse(start_response, "400 Bad Request", _("La richiesta è arrivata incompleta: riprova."))
            with self._turn:
                answer = self._threads.submit(self._answer, environ, start_response)
                wait([answer], _TURN_SECONDS)
            return answer.result()

    def _answer(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Closing a response tidies the database connection of the thread that does it. A file is sent as it is."""
        response: Any = self._application(environ, start_response)
        if isinstance(response, environ["wsgi.file_wrapper"]):
            return response
        try:
            return list(response)
        finally:
            response.close()


def _receive(environ: WSGIEnvironment, body: IO[bytes]) -> None:
    """Django reads a chunked request as empty, so it is given the length too."""
    announced = int(environ.get("CONTENT_LENGTH") or 0)
    while max(announced, body.tell()) <= settings.MAX_REQUEST_BYTES:
        if chunk := environ["wsgi.input"].read(_CHUNK_BYTES):
            body.write(chunk)
            continue
        if body.tell() < announced:
            raise EOFError
        if environ.pop("HTTP_TRANSFER_ENCODING", None):
            environ["CONTENT_LENGTH"] = str(body.tell())
        environ["wsgi.input"] = body
        body.seek(0)
        return
    raise _TooLarge


def _hear_proxy(environ: WSGIEnvironment) -> None:
    """Only the proxy can reach the port, so its last word on scheme and client is believed. Otherwise none is."""
    said = {name: environ.pop(name) for name in list(environ) if name.startswith("HTTP_X_FORWARDED_")}
    if settings.BEHIND_TLS_PROXY:
        scheme, client = (
            said.get(f"HTTP_X_FORWARDED_{name}", "").rpartition(",")[2].strip() for name in ("PROTO", "FOR")
        )
        environ["wsgi.url_scheme"] = "https" if scheme.lower() == "https" else "http"
        environ["REMOTE_ADDR"] = client or environ["REMOTE_ADDR"]


def _refuse(start_response: StartResponse, status: str, text: str) -> list[bytes]:
    content = text.encode()
    start_response(status, [("Content-Type", "text/plain; charset=utf-8"), ("Content-Length", str(len(content)))])
    return [content]
