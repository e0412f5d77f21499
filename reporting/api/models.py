from typing import Any

from django.conf import settings
from django.db import models
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from registers.access.signals import credentials_reset


class Token(models.Model):
    """Acts as its user, with whatever roles the user has at each request. Only the secret's hash is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", verbose_name=_("utente"))
    name = models.CharField(_("nome"), max_length=60)
    sha256 = models.CharField("SHA-256", max_length=64, unique=True, editable=False)
    read_only = models.BooleanField(_("sola lettura"), default=True)
    created_at = models.DateTimeField(_("creato il"), default=timezone.now)
    last_used_at = models.DateTimeField(_("ultimo uso"), null=True, editable=False)
    revoked_at = models.DateTimeField(_("revocato il"), null=True, editable=False)

    class Meta:
        verbose_name = _("token dell’API")
        verbose_name_plural = _("token dell’API")

    def __str__(self) -> str:
        return self.name


@receiver(credentials_reset)
def revoke_all(user: Any, **_signal: Any) -> None:
    """Whoever held the account before must not keep a way in."""
    Token.objects.filter(user=user, revoked_at=None).update(revoked_at=timezone.now())


class AnsweredRequest(models.Model):
    """The answer to a write that came with an `Idempotency-Key`, committed together with that write."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", verbose_name=_("utente"))
    key = models.CharField(_("chiave"), max_length=255)
    request_sha256 = models.CharField(_("impronta della richiesta"), max_length=64)
    answer = models.TextField(_("risposta"))
    answered_at = models.DateTimeField(_("data e ora"), default=timezone.now, db_index=True)

    class Meta:
        verbose_name = _("richiesta già eseguita")
        verbose_name_plural = _("richieste già eseguite")
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_key")]
