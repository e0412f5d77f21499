"""Lists come a page at a time."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

from reporting.api.fields import Strict

PAGE_SIZE, MAX_PAGE_SIZE = 100, 1000


class Paging(Strict):
    page = serializers.IntegerField(default=1, min_value=1, max_value=10**9)
    page_size = serializers.IntegerField(default=PAGE_SIZE, min_value=1, max_value=MAX_PAGE_SIZE)


class Rows(NamedTuple):
    """A queryset or a sequence, and what to make of the rows of one page."""

    all: Any
    shown: Callable[[list[Any]], Sequence[Any]] = list


@cache
def page_of(item: type[serializers.Serializer]) -> type[serializers.Serializer]:
    fields = {
        "count": serializers.IntegerField(),
        "next": serializers.URLField(allow_null=True),
        "results": item(many=True),
    }
    return type(f"{item.__name__}Page", (serializers.Serializer,), fields)


def one_page(request: Request, rows: Rows, page: int, page_size: int) -> dict[str, Any]:
    """Past the last one a page is empty."""
    count = rows.all.count() if isinstance(rows.all, QuerySet) else len(rows.all)
    end = page * page_size
    following = replace_query_param(request.build_absolute_uri(), "page", page + 1) if end < count else None
    return {"count": count, "next": following, "results": rows.shown(list(rows.all[end - page_size : end]))}
