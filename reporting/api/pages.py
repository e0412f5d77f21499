"""The pages where a user makes tokens and reads about the API."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.pages.forms import show_problems
from registers.refusals import Refused
from reporting.api import tokens
from reporting.api.models import Token
from reporting.api.schema import openapi

SHOWN_TOKENS = 2 * tokens.MAX_LIVE_TOKENS


class TokenForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("A che cosa serve"), max_length=60)
    writes = forms.BooleanField(
        label=gettext_lazy("Può anche registrare dati, nei limiti dei tuoi ruoli"), required=False
    )


@never_cache
@guarded(Right.ACCOUNT, post=Right.ACCOUNT)
def api_tokens(request: HttpRequest) -> HttpResponse:
    if pk := request.POST.get("revoke", ""):
        if pk.isdecimal() and len(pk) < 19 and tokens.revoke(request.user, int(pk), timezone.now()):
            messages.success(request, _("Token revocato: non apre più nulla."))
        return redirect("api_tokens")
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        try:
            secret = tokens.issue(request.user, form.cleaned_data["name"], read_only=not form.cleaned_data["writes"])
            form = TokenForm()
        except Refused as refusal:
            show_problems(form, refusal.problems)
    own = Token.objects.filter(user=request.user.pk).order_by("-revoked_at", "-id")[:SHOWN_TOKENS]
    return render(request, "api/tokens.html", {"form": form, "secret": secret, "tokens": own})


@guarded(Right.ACCOUNT)
def api_docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@guarded(Right.ACCOUNT)
def api_schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(openapi())
