from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Fact


class Declarant(Fact):
    """Printed on each return sealed from now on. An operator has one."""

    NEEDS_REASON = False

    address = models.CharField(_("sede legale"), max_length=200, help_text=_("Via, CAP, comune e provincia."))
    pec = models.EmailField(_("PEC"), blank=True)
    representative = models.CharField(_("legale rappresentante"), max_length=120, help_text=_("Nome e cognome."))
    office = models.CharField(
        _("carica"), max_length=120, blank=True, help_text=_("Per esempio: amministratore unico.")
    )

    class Meta(Fact.Meta):
        verbose_name = _("sede e legale rappresentante")
        verbose_name_plural = _("sedi e legali rappresentanti")

    def __str__(self) -> str:
        return self.representative
