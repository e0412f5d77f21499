from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from registers.access.models import AccessEvent
from registers.ledger.models import fact_models
from registers.pages.fields import DayField


class PeriodFilter(forms.Form):
    since = DayField(label=_("Dal"), required=False)
    until = DayField(label=_("Al"), required=False)


class LogFilter(PeriodFilter):
    table = forms.ChoiceField(label=_("Che cosa"), required=False)
    text = forms.CharField(label=_("Autore o motivo"), required=False, max_length=200)
    with_reason = forms.BooleanField(label=_("Solo con un motivo"), required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        tables = [(table, str(model._meta.verbose_name_plural)) for table, model in fact_models().items()]
        self.fields["table"].choices = [("", _("tutto")), *sorted(tables, key=lambda pair: pair[1])]  # type: ignore[attr-defined]


class AccessFilter(PeriodFilter):
    kind = forms.ChoiceField(label=_("Evento"), required=False, choices=[("", _("tutti")), *AccessEvent.Kind.choices])
    text = forms.CharField(label=_("Utente o file"), required=False, max_length=200)
