"""Who is calling, and whether too often."""

from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.throttling import UserRateThrottle

from registers.access.two_factor import enrolled, two_factor_required
from reporting.api import tokens
from reporting.api.models import Token


class BearerAuthentication(BaseAuthentication):
    """The only way in: a browser's session opens nothing here, so no request can be forged from another site."""

    def authenticate(self, request: Request) -> tuple[Any, Token] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = tokens.use(secret.strip(), timezone.now())
        if token is None:
            raise AuthenticationFailed(_("Il token non esiste o è stato revocato."))
        if two_factor_required() and not enrolled().filter(user=token.user).exists():
            raise AuthenticationFailed(_("La verifica in due passaggi è obbligatoria: attivala dal tuo account."))
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class PerUserThrottle(UserRateThrottle):
    """Over all of a user's tokens."""

    scope = "api"

    def get_rate(self) -> str:
        return f"{settings.API_REQUESTS_PER_MINUTE}/minute"
