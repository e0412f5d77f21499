from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.urls import include, path, re_path
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from registers.refusals import Problem
from reporting.api import errors, pages
from reporting.api.operations import routes
from reporting.api.resources import GROUPS


@csrf_exempt
@login_not_required
def unknown(request: HttpRequest) -> JsonResponse:
    message = _("Questo indirizzo non esiste: l’elenco è in /api/v1/openapi.json.")
    return JsonResponse(errors.body([Problem(message, code="not_found")]), status=404)


urlpatterns = [
    path("api/", pages.api_docs, name="api_docs"),
    path("api/schema/", pages.api_schema, name="api_schema"),
    path("api/token/", pages.api_tokens, name="api_tokens"),
    path("api/v1/", include(([*routes(GROUPS), re_path("", unknown, name="unknown")], "api"))),
]
