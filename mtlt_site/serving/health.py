"""Two routes for a supervisor, answered before the host, TLS and login checks that its probe would fail."""

from collections.abc import Callable

from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse

from registers.files.store import DOCUMENTS, place_of


class HealthMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path == "/healthz":
            return _answer({})
        if request.path == "/readyz":
            # Not the broker: without it edits are still stored, and their results catch up later.
            return _answer({"database": _database_answers(), "documents": place_of(DOCUMENTS).is_ready()})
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
