"""The OpenAPI description, from the declared operations."""

import threading
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerExtension
from drf_spectacular.generators import EndpointEnumerator, SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse

from reporting.api import retries
from reporting.api.errors import Errors
from reporting.api.fields import Strict


class Bearer(OpenApiAuthenticationExtension):
    target_class = "reporting.api.admission.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class NoOtherNames(OpenApiSerializerExtension):
    target_class = Strict
    match_subclasses = True

    def map_serializer(self, auto_schema: AutoSchema, direction: Any) -> dict[str, Any]:
        schema = auto_schema._map_serializer(self.target, direction, bypass_extensions=True)
        schema.pop("description", None)  # a docstring, written for those who read the code
        return {**schema, "additionalProperties": False} if direction == "request" else schema


class Schema(AutoSchema):
    @property
    def operation(self) -> Any:
        return self.view.operations[self.method]  # type: ignore[attr-defined]

    def get_operation_id(self) -> str:
        return self.operation.name

    def get_tags(self) -> list[str]:
        return [str(self.operation.tag)]

    def get_summary(self) -> str:
        return str(self.operation.summary)

    def get_description(self) -> str:  # type: ignore[override]
        return ""

    def get_extensions(self) -> dict[str, Any]:
        return {"x-right": str(self.operation.right)}

    def get_override_parameters(self) -> list[Any]:
        if self.method == "GET":
            return [] if self.operation.input is Strict else [self.operation.input]
        explained = _("Ripetuta con la stessa chiave, la richiesta non viene eseguita due volte.")
        return [OpenApiParameter(retries.HEADER, str, "header", description=explained, pattern=retries.KEY)]

    def get_request_serializer(self) -> Any:
        return None if self.operation.input is Strict else self.operation.input

    def get_response_serializers(self) -> Any:
        output, done = self.operation.output, _("Richiesta eseguita.")
        refusals = {
            400: _("Richiesta rifiutata: nulla è stato registrato."),
            401: _("Il token manca o è stato revocato."),
            403: _("Il ruolo o il token non lo consentono."),
            404: _("Non esiste, oppure appartiene a un altro esercente."),
            429: _("Troppe richieste: attendi i secondi indicati in Retry-After."),
            503: _("L’archivio dei documenti non è raggiungibile: riprova più tardi."),
        }
        if self.method == "POST":
            refusals |= {
                409: _("Un collega ha registrato un altro valore, oppure la chiave è già stata usata."),
                413: _("La richiesta è troppo grande."),
                415: _("Il tipo del contenuto non è quello atteso."),
            }
        # A generated client reads every answer as the first type that it knows, and only bytes suit every format.
        file: dict[Any, Any] = {
            (200, "application/octet-stream"): OpenApiTypes.BINARY,
            (200, "application/json"): OpenApiTypes.OBJECT,
            (200, "*/*"): OpenApiTypes.BINARY,
        }
        return {
            **{key: OpenApiResponse(shape, done) for key, shape in ({200: output} if output else file).items()},
            **{status: OpenApiResponse(Errors, text) for status, text in refusals.items()},
        }

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False  # a page is an object of its own


class _Enumerator(EndpointEnumerator):
    def get_allowed_methods(self, callback: Any) -> list[str]:
        return list(callback.initkwargs["operations"])


class _Generator(SchemaGenerator):
    endpoint_inspector_cls = _Enumerator


_ONE_AT_A_TIME = threading.Lock()  # drf-spectacular loads its extensions on first use, and not safely across threads


def openapi() -> dict[str, Any]:
    with _ONE_AT_A_TIME:
        return _Generator().get_schema(public=True)
