"""Derived rows. They are no facts: each can be worked out again from the ledger, and is when it goes stale."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import ExactField, MonthField
from registers.ledger.models import Entry


class MonthResult(models.Model):
    """A network's month with its cells. `Position(own, shared)` gives back every parameter that they used."""

    operator = models.CharField(_("esercente"), max_length=11)
    network = models.CharField(_("rete"), max_length=40)
    month = MonthField(_("mese"))
    heat_mwh = ExactField(_("calore (MWh)"))
    revenue_eur = ExactField(_("ricavi (€)"))
    priced_revenue_eur = ExactField(_("ricavi delle celle calcolate (€)"))
    cap_eur = ExactField(_("vincolo (€)"))
    conventional_eur = ExactField(_("ricavi convenzionali (€)"), null=True)
    ante_eur = ExactField(_("ricavi ante regolazione (€)"), null=True)
    coverage = models.JSONField(_("copertura"))
    cells = models.JSONField(_("celle"))  # [category, Q, R, CE, cap], as decimal strings
    own_entry = models.BigIntegerField(_("registrazione dell’esercente"))
    shared_entry = models.BigIntegerField(_("registrazione dei valori comuni"))

    class Meta:
        verbose_name = _("risultato mensile")
        verbose_name_plural = _("risultati mensili")
        constraints = [models.UniqueConstraint(fields=["operator", "month", "network"], name="one_result_a_month")]


class Recompute(models.Model):
    """Results still to update. Written with the entry that caused it, deleted with the results that settle it."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+", verbose_name=_("registrazione"))
    operator = models.CharField(_("esercente"), max_length=11, blank=True)  # empty: every operator
    first_month = MonthField(_("dal"), null=True)
    last_month = MonthField(_("al"), null=True)
    networks = models.JSONField(_("reti"), null=True)  # null: every network
    # Not so for a volume or a driver. Anything else may reach later months through a contract's formula.
    carries_forward = models.BooleanField(_("si propaga ai mesi successivi"))
    # Of a large request: see `tariffs.results.parts`.
    is_part = models.BooleanField(_("parte di un ricalcolo"), default=False, db_default=False)

    class Meta:
        verbose_name = _("ricalcolo in attesa")
        verbose_name_plural = _("ricalcoli in attesa")
