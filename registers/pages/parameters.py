"""Query parameters: reading them safely, and writing links that carry them."""

from collections.abc import Container
from datetime import date
from functools import lru_cache
from urllib.parse import urlencode

from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from registers.months import iso_month, months_of


def one_of(request: HttpRequest, name: str, known: Container[str]) -> str:
    """Empty if the parameter is; any other text that is not known answers 404."""
    text = request.GET.get(name, "")
    if text and text not in known:
        raise Http404
    return text


def month_in(request: HttpRequest, year: int, name: str = "month") -> date | None:
    months = {iso_month(month): month for month in months_of(year)}
    return months.get(one_of(request, name, months))


def way_back(request: HttpRequest, otherwise: str) -> str:
    """The page of this site that `?next=` names."""
    path = request.GET.get("next", "")
    is_ours = path.startswith("/") and path.isprintable() and url_has_allowed_host_and_scheme(path, None)
    return path if is_ours and len(path) < 1000 else otherwise


def with_query(path: str, **parameters: object) -> str:
    """Empty parameters are left out, and a date is written as its month."""
    given = {name: iso_month(value) if type(value) is date else value for name, value in parameters.items() if value}
    return f"{path}?{'&'.join(_encoded(name, str(value)) for name, value in given.items())}" if given else path


@lru_cache(maxsize=4096)
def _encoded(name: str, value: str) -> str:
    """A table's links repeat a few codes hundreds of times."""
    return urlencode({name: value})


def link(route: str, *arguments: object, **parameters: object) -> str:
    return with_query(reverse(route, args=arguments), **parameters)
