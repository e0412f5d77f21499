"""Makes, finds and revokes tokens."""

import hashlib
import secrets
from datetime import datetime, timedelta
from typing import Any

from django.utils.translation import gettext as _

from registers.refusals import Refused
from reporting.api.models import Token

MAX_LIVE_TOKENS = 20
_USE_NOTED_EVERY = timedelta(minutes=1)


def _digest(secret: str) -> str:
    """A plain hash is enough: the secret has 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(user: Any, name: str, *, read_only: bool) -> str:
    """The secret, which cannot be read again."""
    if Token.objects.filter(user=user, revoked_at=None).count() >= MAX_LIVE_TOKENS:
        raise Refused(_("Hai già %(count)s token attivi: revocane uno.") % {"count": MAX_LIVE_TOKENS})
    secret = f"mtlt_{secrets.token_urlsafe(32)}"
    Token.objects.create(user=user, name=name, read_only=read_only, sha256=_digest(secret))
    return secret


def revoke(user: Any, pk: int, now: datetime) -> bool:
    return bool(Token.objects.filter(user=user, pk=pk, revoked_at=None).update(revoked_at=now))


def use(secret: str, now: datetime) -> Token | None:
    live = Token.objects.filter(sha256=_digest(secret), revoked_at=None, user__is_active=True)
    token = live.select_related("user").first()
    if token and (token.last_used_at is None or now - token.last_used_at > _USE_NOTED_EVERY):
        live.update(last_used_at=now)
    return token
