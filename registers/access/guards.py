"""The guard that every page wears."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase, HttpResponseNotAllowed

from registers.access.rights import Access, Right, access_of

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


class Guard(NamedTuple):
    get: Right | None
    post: Right | None


def require(access: Access, right: Right, operator: str | None = None) -> None:
    """Another operator's register answers 404, so that its existence stays private."""
    if not access.may(right, operator):
        raise Http404 if operator and operator not in access.operators else PermissionDenied


def guarded(get: Right | None = None, *, post: Right | None = None) -> Callable[[View], View]:
    """Asks for a right per HTTP method, at the operator that the route's `vat` names. No right, no such method."""
    guard = Guard(get, post)
    needed = {method: right for method, right in {"GET": get, "HEAD": get, "POST": post}.items() if right}

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, **route: Any) -> HttpResponseBase:
            if request.method not in needed:
                return HttpResponseNotAllowed(needed)
            require(access_of(request), needed[request.method], route.get("vat"))
            return view(request, **route)

        checked.guard = guard  # type: ignore[attr-defined]
        return cast(View, checked)

    return decorate
