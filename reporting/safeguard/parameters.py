"""What a page of the safeguard is about, from its query string or from where the user last was."""

from collections.abc import Iterable
from typing import TypeVar

from django.http import Http404, HttpRequest
from django.utils import timezone

from registers.pages.parameters import one_of

T = TypeVar("T")


def chosen(request: HttpRequest, name: str, known: Iterable[T], default: T | None = None) -> T:
    """The one of `known` that the parameter spells. With no `default` the parameter is required."""
    spelt = {str(value): value for value in known}
    found = spelt.get(one_of(request, name, spelt), default)
    if found is None:
        raise Http404
    return found


def usual_year(request: HttpRequest) -> int:
    """For a page whose path has no year: the one last visited."""
    return request.session.get("place", {}).get("year") or timezone.localdate().year
