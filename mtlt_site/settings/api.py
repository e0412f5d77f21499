"""The REST API."""

import os
from typing import Any

from django.core.exceptions import ImproperlyConfigured

API_APPS = ["rest_framework", "drf_spectacular_sidecar"]

_per_minute = os.environ.get("MTLT_API_REQUESTS_PER_MINUTE") or "600"
if not _per_minute.isdecimal() or not int(_per_minute):
    raise ImproperlyConfigured("MTLT_API_REQUESTS_PER_MINUTE deve essere un numero maggiore di zero.")
API_REQUESTS_PER_MINUTE = int(_per_minute)

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["reporting.api.admission.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["reporting.api.admission.PerUserThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "reporting.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "reporting.api.errors.handle",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Registro MTL-T",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "POSTPROCESSING_HOOKS": [],  # choices stay inline: many fields share a name
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "PATH_CONVERTER_OVERRIDES": {"year": {"type": "integer", "minimum": 1990, "maximum": 2099}},
}
