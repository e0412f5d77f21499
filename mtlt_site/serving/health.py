"""Two routes for a supervisor, answered before the host, TLS and login checks that its probe would fail."""

import os
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse


class HealthMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path == "/healthz":
            return _answer({})
        if request.path == "/readyz":
            # Not the broker: without it edits are still stored, and their results catch up later.
            return _answer({"database": _database_answers(), "documents": _documents_writable()})
        return self.get_response(request)


def _answer(checks: dict[str, bool]) -> JsonResponse:
    ok = all(checks.values())
    return JsonResponse({"ok": ok, **checks}, status=200 if ok else 503, headers={"Cache-Control": "no-store"})


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return False
    return True


def _documents_writable() -> bool:
    folder = Path(settings.DOCUMENTS_DIR)
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    return nearest.is_dir() and os.access(nearest, os.W_OK)
