"""Logs that say what happened and where in the code, never to whom.

A path can hold an invitation's token, a query string a customer's name, and an exception's text any stored value. So a
request is logged by its route's pattern, and an exception by its type and its stack.
"""

import copy
import logging
import re
import time
import traceback
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse

access_log = logging.getLogger("mtlt.access")


def _route(request: Any) -> str:
    match = getattr(request, "resolver_match", None)
    return f"/{match.route}" if match else "-"


class AccessLogMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        start = time.monotonic()
        response = self.get_response(request)
        milliseconds = 1000 * (time.monotonic() - start)
        access_log.info("%s %s %s %d ms", request.method, _route(request), response.status_code, milliseconds)
        return response


class AnonymousFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        record = copy.copy(record)
        record.msg, record.args, record.exc_text = self._message(record), None, None
        return super().format(record)

    def formatException(self, ei: Any) -> str:
        lines, error, seen = list[str](), ei[1], set[int]()
        while error is not None and id(error) not in seen:
            seen.add(id(error))
            code = getattr(error, "sqlstate", None) or getattr(error, "errno", None)
            lines.append(f"{type(error).__module__}.{type(error).__qualname__}{f' ({code})' if code else ''}\n")
            lines += traceback.format_tb(error.__traceback__)
            error = error.__cause__ or error.__context__
        return "".join(lines).rstrip()

    def _message(self, record: logging.LogRecord) -> str:
        if hasattr(record, "request"):
            return f"{_route(record.request)} {getattr(record, 'status_code', '')}"
        if record.name.startswith("gunicorn") and str(record.msg).startswith("Invalid request"):
            return "Invalid request"  # the rest is the client's address, and what it sent
        if record.name == "celery.app.trace" and isinstance(record.args, dict):
            return f"Task {record.args.get('name')} {record.args.get('description', 'ended')}"
        if record.exc_info:
            return re.sub("%[rs]", "…", str(record.msg))  # the arguments usually repeat the exception's text
        return record.getMessage()
