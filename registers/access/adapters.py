"""How django-allauth behaves here."""

import base64
import secrets
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from registers.access.mail import mailed
from registers.access.sso import identities
from registers.access.two_factor import two_factor_required


class AccountAdapter(DefaultAccountAdapter):
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "email_password_mismatch": _("L’indirizzo o la password non sono corretti."),
        "too_many_login_attempts": _("Troppi tentativi non riusciti: riprova tra cinque minuti."),
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def send_password_reset_mail(self, user: Any, email: str, context: dict[str, Any]) -> None:
        if identities.is_bound(user):
            link = self.request.build_absolute_uri(reverse("account_login"))
            mailed("access/mail/no_password.txt", user.email, {"link": link})
        else:
            mailed("access/mail/password.txt", user.email, {"link": context["password_reset_url"]})

    def get_reauthentication_methods(self, user: Any) -> list[dict[str, Any]]:
        at_provider = {"id": "sso", "description": _("Account aziendale"), "url": reverse("account_reauthenticate")}
        return [*super().get_reauthentication_methods(user), *([at_provider] if identities.is_bound(user) else [])]

    def is_reauthentication_required(self, **options: Any) -> bool:
        return super().is_reauthentication_required(**options) and not identities.just_confirmed(self.request)

    def add_message(
        self, request: HttpRequest, level: int, message_template: Any = None, *args: Any, **kw: Any
    ) -> None:
        if message_template not in ("account/messages/logged_in.txt", "account/messages/logged_out.txt"):
            super().add_message(request, level, message_template, *args, **kw)

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """Without allauth's host name, whose port a client could vary to start the count again."""
        return str(credentials.get("email", credentials.get("username", ""))).lower()


class TwoFactorAdapter(DefaultMFAAdapter):
    def encrypt(self, text: str) -> str:
        return _cipher().encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        """Under another secret key no code matches, and the user's access has to be reset."""
        try:
            return _cipher().decrypt(encrypted_text).decode()
        except InvalidToken:
            return base64.b32encode(secrets.token_bytes(20)).decode()

    def can_delete_authenticator(self, authenticator: Any) -> bool:
        return not two_factor_required()


def _cipher() -> MultiFernet:
    keys = (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)
    digests = (salted_hmac("mtlt.two_factor", "1", key, algorithm="sha256").digest() for key in keys)
    return MultiFernet([Fernet(base64.urlsafe_b64encode(digest)) for digest in digests])
