from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Fact


class Confirmation(Fact):
    """Somebody's word that a doubted figure is right. It lapses when the figure changes."""

    KEY = ("mark",)
    CHAIN = "either"
    NEEDS_REASON = False

    mark = models.CharField(_("impronta del dubbio"), max_length=32)
    subject = models.TextField(_("dato"))
    text = models.TextField(_("dubbio"), blank=True)

    class Meta(Fact.Meta):
        verbose_name = _("conferma di una cifra insolita")
        verbose_name_plural = _("conferme di cifre insolite")

    def __str__(self) -> str:
        return self.subject
