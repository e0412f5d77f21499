from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Immutable


class VerificationRun(Immutable):
    time = models.DateTimeField(_("data e ora"))
    faults = models.JSONField(_("anomalie"))
    receipts = models.JSONField(_("ricevute"))

    class Meta(Immutable.Meta):
        verbose_name = _("verifica automatica")
        verbose_name_plural = _("verifiche automatiche")
