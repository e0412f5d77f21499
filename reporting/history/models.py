from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Entry


class CapEffect(models.Model):
    """What an entry did to an operator's years. Derived from the ledger, and kept because the past never changes."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+", verbose_name=_("registrazione"))
    operator = models.CharField(_("esercente"), max_length=11)
    moves = models.JSONField(_("variazioni"))  # [year, symbol, before, after], amounts as decimal strings

    class Meta:
        verbose_name = _("effetto sul vincolo")
        verbose_name_plural = _("effetti sul vincolo")
        constraints = [models.UniqueConstraint(fields=["operator", "entry"], name="one_effect_an_entry")]
