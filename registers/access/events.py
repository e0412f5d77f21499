"""Logs logins and changes to accounts."""

from typing import Any

from allauth.account import signals as account_signals
from allauth.mfa import signals as mfa_signals
from django.contrib.auth import get_user_model, user_login_failed
from django.dispatch import Signal, receiver
from django.utils import timezone

from registers.access.models import AccessEvent
from registers.access.rights import access_on
from registers.access.signals import credentials_reset
from registers.recording import author_name

UNKNOWN_AUTHOR = "?"


def log_event(kind: str, user: Any, *, by: str | None = None) -> None:
    """One row for the installation, and one for each operator whose register the user can open."""
    author, detail = (author_name(user), "") if by is None else (by, author_name(user))
    now = timezone.now()
    AccessEvent.objects.bulk_create(
        AccessEvent(time=now, kind=kind, author=author, operator_id=operator, detail=detail)
        for operator in (None, *access_on(user, timezone.localdate()).operators)
    )


@receiver(account_signals.user_logged_in)
def _logged_in(user: Any, **_: Any) -> None:
    log_event(AccessEvent.Kind.LOGIN, user)


@receiver(user_login_failed)
def _wrong_password(credentials: dict[str, Any], **_: Any) -> None:
    """A name that is nobody's is not kept: it is often a password typed in the wrong box."""
    if user := get_user_model().objects.filter(username=str(credentials.get("email", "")).lower()).first():
        log_event(AccessEvent.Kind.LOGIN_FAILED, user)
    else:
        AccessEvent.objects.create(kind=AccessEvent.Kind.LOGIN_FAILED, author=UNKNOWN_AUTHOR)


@receiver(mfa_signals.authentication_failed)
def _wrong_code(user: Any, **_: Any) -> None:
    log_event(AccessEvent.Kind.LOGIN_FAILED, user)


@receiver([account_signals.password_changed, account_signals.password_reset])
def _password_set(signal: Signal, user: Any, **_: Any) -> None:
    log_event(AccessEvent.Kind.PASSWORD_SET, user)
    if signal is account_signals.password_reset:
        credentials_reset.send(type(user), user=user)


@receiver([mfa_signals.authenticator_added, mfa_signals.authenticator_removed])
def _two_factor_switched(signal: Signal, user: Any, authenticator: Any, **_: Any) -> None:
    if authenticator.type == authenticator.Type.TOTP:
        added = signal is mfa_signals.authenticator_added
        log_event(AccessEvent.Kind.TWO_FACTOR_ON if added else AccessEvent.Kind.TWO_FACTOR_OFF, user)
