from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Operator


class Kind(models.TextChoices):
    FORECAST = "forecast", _("la previsione di fine anno supera il vincolo")
    SEALED = "sealed", _("un valore cambia un anno già sigillato")
    MISSING = "missing", _("mancano calore e ricavi di un mese")
    DEADLINE = "deadline", _("si avvicina il termine della comunicazione annuale")


class Subscription(models.Model):
    """What a user asked to hear about one operator. It grants nothing: the role is checked at each sending."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", verbose_name=_("utente"))
    operator = models.ForeignKey(Operator, models.PROTECT, related_name="+", verbose_name=_("esercente"))
    kinds = models.JSONField(_("avvisi scelti"))
    language = models.CharField(_("lingua"), max_length=10)

    class Meta:
        verbose_name = _("scelta degli avvisi")
        verbose_name_plural = _("scelte degli avvisi")
        constraints = [models.UniqueConstraint(fields=["user", "operator"], name="one_subscription_per_operator")]


class SentAlert(models.Model):
    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="sent", verbose_name=_("destinatario"))
    kind = models.CharField(_("tipo"), max_length=10, choices=Kind)
    key = models.CharField(_("evento"), max_length=100)
    sent_at = models.DateTimeField(_("data e ora"), default=timezone.now)

    class Meta:
        verbose_name = _("avviso inviato")
        verbose_name_plural = _("avvisi inviati")
        constraints = [models.UniqueConstraint(fields=["subscription", "kind", "key"], name="one_alert_per_event")]
