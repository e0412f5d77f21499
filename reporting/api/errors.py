"""Every refusal in one shape: `{"errors": [{"code", "message", "field", "place"}]}`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.response import Response
from rest_framework.views import exception_handler

from registers.refusals import Problem, Refused

MAX_ERRORS = 1000
CONFLICTS = ("stale", "key_reused")


class Error(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    field = serializers.CharField(allow_blank=True)
    place = serializers.CharField(allow_blank=True)


class Errors(serializers.Serializer):
    errors = Error(many=True)  # type: ignore[assignment]


def body(problems: list[Problem]) -> dict[str, Any]:
    """Half a surrogate pair, quoted from the request, could not be sent."""
    return {
        "errors": [
            {name: str(text).encode(errors="replace").decode() for name, text in asdict(problem).items()}
            for problem in problems[:MAX_ERRORS]
        ]
    }


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refused):
        if any(problem.code == "unavailable" for problem in error.problems):
            return Response(body(error.problems), 503)
        conflict = any(problem.code in CONFLICTS for problem in error.problems)
        return Response(body(error.problems), 409 if conflict else 400)
    if isinstance(error, RequestDataTooBig):
        message = _("La richiesta è troppo grande: dividila, oppure importa un file.")
        return Response(body([Problem(message, code="too_large")]), 413)
    if isinstance(error, SuspiciousOperation):
        return Response(body([Problem(_("La richiesta ha troppi campi o troppi file."), code="too_large")]), 413)
    response = exception_handler(NotFound() if isinstance(error, Http404) else error, context)
    if response is not None:
        detail = error.detail if isinstance(error, ValidationError) else response.data["detail"]
        response.data = body(list(_problems(detail)))
    return response


def _problems(detail: Any, path: tuple[Any, ...] = ()) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _problems(inner, path if name == "non_field_errors" else (*path, name))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _problems(inner, path if isinstance(inner, str) else (*path, index))
    else:
        field = path[-1] if path and isinstance(path[-1], str) else ""
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in (path[:-1] if field else path))
        yield Problem(str(detail), "".join(steps).lstrip("."), field, getattr(detail, "code", "invalid"))
