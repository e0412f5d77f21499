"""An operation of the API is declared once: its route, right, input and output. Views and schema follow from that."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.http import HttpResponseBase
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers, serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

import registers.pages.routes  # noqa: F401  (registers the converters)
from registers.access.guards import require
from registers.access.rights import Access, Right, access_of
from registers.recording import author_name
from reporting.api import retries
from reporting.api.fields import Strict
from reporting.api.paging import Paging, one_page, page_of

OPERATOR = "operators/<vat:vat>"
YEAR = f"{OPERATOR}/years/<year:year>"

Shape = type[serializers.Serializer]


@dataclass(frozen=True)
class Call:
    """What a handler gets, with the route's arguments. `values` is the checked query of a GET or body of a POST."""

    request: Request
    values: dict[str, Any]

    @property
    def author(self) -> str:
        return author_name(self.request.user)

    @property
    def access(self) -> Access:
        return access_of(self.request)

    @property
    def today(self) -> date:
        return timezone.localdate()


@dataclass(frozen=True)
class Operation:
    method: str
    route: str
    handler: Callable[..., Any]
    name: str
    tag: Any
    summary: Any
    right: Right
    gives: Shape | None  # `None`: a file
    takes: Shape = Strict
    paged: bool = False  # the handler returns `Rows`, and `gives` describes one of them
    files: bool = False  # the body is multipart

    @cached_property
    def input(self) -> Shape:
        if not self.paged:
            return self.takes
        return Paging if self.takes is Strict else type(self.takes.__name__, (self.takes, Paging), {})

    @property
    def output(self) -> Shape | None:
        return page_of(self.gives) if self.paged and self.gives else self.gives


class Group:
    """Operations that the schema lists under one heading."""

    def __init__(self, tag: Any) -> None:
        self.tag = tag
        self.operations: list[Operation] = []

    def get(self, route: str, right: Right, summary: Any, gives: Any, **options: Any) -> Callable[..., Any]:
        return self._declare("GET", route, summary=summary, right=right, gives=gives, **options)

    def post(self, route: str, right: Right, summary: Any, gives: Any, **options: Any) -> Callable[..., Any]:
        return self._declare("POST", route, summary=summary, right=right, gives=gives, **options)

    def _declare(self, method: str, route: str, name: str = "", **options: Any) -> Callable[..., Any]:
        def add(handler: Callable[..., Any]) -> Callable[..., Any]:
            self.operations.append(Operation(method, route, handler, name or handler.__name__, self.tag, **options))
            return handler

        return add


class JsonParser(parsers.JSONParser):
    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        try:
            return super().parse(stream, media_type, {"encoding": "utf-8-sig"})
        except RecursionError:
            raise exceptions.ParseError(_("Il JSON ha troppi livelli.")) from None


class AlwaysJson(DefaultContentNegotiation):
    """Whatever `Accept` says, since it may name the type of a file to download."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Endpoint(APIView):
    """The operations of one route."""

    operations: dict[str, Operation] = {}
    content_negotiation_class = AlwaysJson

    def get_parsers(self) -> list[parsers.BaseParser]:
        with_files = any(operation.files for operation in self.operations.values())
        return [parsers.MultiPartParser() if with_files else JsonParser()]

    def get(self, request: Request, **route: Any) -> HttpResponseBase:
        operation = self.operations["GET"]
        require(access_of(request), operation.right, route.get("vat"))
        values = _checked(operation.input, request.query_params.dict())
        paging = [values.pop(name) for name in ("page", "page_size") if operation.paged]
        result = operation.handler(Call(request, values), **route)
        if operation.output is None:
            return result
        return Response(operation.output(one_page(request, result, *paging) if paging else result).data)

    def post(self, request: Request, **route: Any) -> Response:
        operation = self.operations["POST"]
        require(access_of(request), operation.right, route.get("vat"))
        if getattr(request.auth, "read_only", True):
            raise exceptions.PermissionDenied(_("Questo token è di sola lettura."), "read_only")
        _checked(Strict, request.query_params.dict())
        call, output = Call(request, _checked(operation.input, request.data)), operation.output or Strict
        answer, replayed = retries.once(request, call.values, lambda: output(operation.handler(call, **route)).data)
        return Response(answer, headers={retries.REPLAYED: "true"} if replayed else {})

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        response["Cache-Control"] = "private, no-store"
        return super().finalize_response(request, response, *args, **kwargs)


def _checked(shape: Shape, data: Any) -> dict[str, Any]:
    checker = shape(data=data)
    checker.is_valid(raise_exception=True)
    return dict(checker.validated_data)


def routes(groups: Iterable[Group]) -> list[URLPattern]:
    """Each is named after its first operation."""
    by_route: dict[str, dict[str, Operation]] = {}
    for group in groups:
        for operation in group.operations:
            by_route.setdefault(operation.route, {})[operation.method] = operation
    return [
        path(
            route,
            Endpoint.as_view(operations=operations, http_method_names=[method.lower() for method in operations]),
            name=next(iter(operations.values())).name,
        )
        for route, operations in by_route.items()
    ]
