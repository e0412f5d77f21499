"""Two-factor login: whether it is compulsory, and the middleware that then holds users to it."""

from typing import Any

from allauth.mfa.models import Authenticator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from registers.access.models import LoginPolicy
from registers.recording import record

_OPEN_WHILE_ENROLLING = ("mfa_activate_totp", "account_reauthenticate")


def two_factor_required() -> bool:
    return bool(LoginPolicy.objects.order_by("id").values_list("two_factor_required", flat=True).last())


def require_two_factor(required: bool, *, author: str) -> None:
    record([LoginPolicy(two_factor_required=required)], author=author, action="grant")


def enrolled() -> Any:
    return Authenticator.objects.filter(type=Authenticator.Type.TOTP)


class TwoFactorMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponse | None:
        route = request.resolver_match.view_name if request.resolver_match else ""
        if route in _OPEN_WHILE_ENROLLING or not getattr(view, "login_required", True):
            return None
        if two_factor_required() and not enrolled().filter(user=request.user.pk).exists():
            return redirect("mfa_activate_totp")
        return None
