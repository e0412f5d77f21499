from django.core.validators import MaxLengthValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.ledger.columns import YEAR_LIMITS
from registers.ledger.models import Fact

MAX_TEXT_CHARACTERS = 10_000


class Finding(Fact):
    """An auditor's remark on an operator's register, on one of its years or on one value. Numbered by operator."""

    KEY = ("number",)

    number = models.PositiveIntegerField(_("numero"))
    title = models.CharField(_("oggetto"), max_length=200)
    text = models.TextField(_("testo"), validators=[MaxLengthValidator(MAX_TEXT_CHARACTERS)])
    year = models.PositiveSmallIntegerField(_("anno"), null=True, blank=True, validators=YEAR_LIMITS)
    subject_table = models.CharField(_("tabella del valore"), max_length=100, blank=True)
    subject_id = models.BigIntegerField(_("revisione del valore"), null=True, blank=True)

    class Meta(Fact.Meta):
        verbose_name = _("rilievo")
        verbose_name_plural = _("rilievi")

    def __str__(self) -> str:
        return f"{self.number}. {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("finding", args=[self.operator_id, self.number])


class FindingReply(Fact):
    """One turn of the exchange. The last one gives the finding its state."""

    class Kind(models.TextChoices):
        ANSWER = "answer", _("risposta dell’esercente")
        FOLLOW_UP = "follow_up", _("replica del revisore")
        CLOSURE = "closure", _("chiusura del revisore")

    KEY = ("finding", "number")

    finding = models.PositiveIntegerField(_("numero del rilievo"))
    number = models.PositiveIntegerField(_("numero"))
    kind = models.CharField(_("tipo"), max_length=20, choices=Kind)
    text = models.TextField(_("testo"), blank=True, validators=[MaxLengthValidator(MAX_TEXT_CHARACTERS)])

    class Meta(Fact.Meta):
        verbose_name = _("risposta a un rilievo")
        verbose_name_plural = _("risposte ai rilievi")

    def __str__(self) -> str:
        return gettext("Rilievo %(finding)s, intervento %(number)s") % {"finding": self.finding, "number": self.number}
