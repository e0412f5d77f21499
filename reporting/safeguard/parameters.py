"""Query parameters. Each is matched against what exists before it reaches a query."""

from collections.abc import Iterable
from typing import Any, TypeVar
from urllib.parse import urlencode

from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils import timezone

T = TypeVar("T")


def chosen(request: HttpRequest, name: str, known: Iterable[T], default: T | None = None) -> T:
    """The one of `known` that the parameter spells, or `default` if it is absent."""
    text = request.GET.get(name, "")
    found = next((value for value in known if str(value) == text), None) if text else default
    if found is None:
        raise Http404
    return found


def usual_year(request: HttpRequest) -> int:
    """For a page whose path has no year: the one last visited."""
    return request.session.get("place", {}).get("year") or timezone.localdate().year


def link(route: str, *arguments: Any, **query: Any) -> str:
    given = {name: value for name, value in query.items() if value}
    return reverse(route, args=arguments) + (f"?{urlencode(given, doseq=True)}" if given else "")
