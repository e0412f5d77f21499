"""Gunicorn, fitted to run inside a command: it keeps the web processes alive, and one more for the background work."""

import logging
import os
import signal
import socket
import struct
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from wsgiref.types import WSGIApplication

from gunicorn import arbiter, glogging, util
from gunicorn.app.base import BaseApplication
from gunicorn.workers.gthread import ThreadWorker

_CONNECTIONS = 200  # of each process; more wait to be accepted
_SILENCE_SECONDS = 120  # after which a client that neither sends nor reads is dropped
_STOP_SECONDS = 8  # for the requests under way; Docker waits for ten


class Server(BaseApplication):
    """`beside` starts the threads of the process that serves no page. `ready` is called before any is forked."""

    def __init__(
        self,
        application: WSGIApplication,
        listener: socket.socket,
        processes: int,
        beside: Callable[[], None] | None,
        ready: Callable[[], None],
    ) -> None:
        for direction in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):  # each connection inherits them
            listener.setsockopt(socket.SOL_SOCKET, direction, struct.pack("ll", _SILENCE_SECONDS, 0))
        self.application, self.beside = application, beside
        self.options = {
            "bind": f"fd://{listener.detach()}",
            "workers": processes + bool(beside),
            "worker_class": _Worker,
            "threads": _CONNECTIONS,
            "worker_connections": _CONNECTIONS,
            "keepalive": 0,  # each request then goes to whichever process is free
            "timeout": 0,  # a large table may keep a process busy for minutes
            "graceful_timeout": _STOP_SECONDS,
            "limit_request_line": 8190,
            "limit_request_field_size": 65536,
            "forwarded_allow_ips": "",  # see `gateway`
            "control_socket_disable": True,
            "logger_class": _Logger,
            "when_ready": lambda _arbiter: ready(),
            "pre_fork": self._assign,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIApplication:
        return self.application

    def run(self) -> None:
        parent, status = os.getpid(), 1
        try:
            _Arbiter(self).run()
        except SystemExit as leaving:
            status = int(leaving.code or 0)
            if status:
                raise
        finally:
            if os.getpid() != parent:
                os._exit(status)  # going on through the command's own ending, a child would stop the database

    def _assign(self, parent: arbiter.Arbiter, worker: "_Worker") -> None:
        if not any(other.beside for other in parent.WORKERS.values()):
            worker.beside = self.beside


class _Arbiter(arbiter.Arbiter):
    """Closing the terminal stops it, unless under nohup. No signal reloads it or changes its processes."""

    SIGNALS = [signal.SIGINT, signal.SIGQUIT, signal.SIGTERM]

    def init_signals(self) -> None:
        super().init_signals()
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            signal.signal(signal.SIGHUP, lambda _number, frame: self.signal(signal.SIGTERM, frame))


class _Worker(ThreadWorker):
    SIGNALS = [number for number in ThreadWorker.SIGNALS if number != signal.SIGHUP]
    beside: Callable[[], None] | None = None

    def run(self) -> None:
        if self.beside is None:
            super().run()
            return
        for listener in self.sockets:
            listener.close()
        self.beside()
        while self.alive and os.getppid() == self.ppid:
            time.sleep(0.1)

    def handle(self, conn: Any) -> Any:
        """Waits here for the client to hang up: gunicorn would do so in the one thread that accepts connections."""
        goes_on = super().handle(conn)
        if not goes_on:
            with suppress(OSError):
                util.close_graceful(conn.sock.dup())
                conn.sock.shutdown(socket.SHUT_RD)
        return goes_on


class _Logger(glogging.Logger):
    def setup(self, cfg: Any) -> None:
        """Through our own handler, which leaves personal data out."""
        super().setup(cfg)
        self.error_log.handlers, self.error_log.propagate = [], True
        self.error_log.setLevel(logging.WARNING)
