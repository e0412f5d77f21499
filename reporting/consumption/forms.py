from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from registers.pages.fields import MonthField, NumberField
from registers.pages.forms import FactForm, reason_field
from reporting.consumption.directory import MEASURE, UNPRICED, WAITING
from tariffs.points.models import DriverSource

FAULTS = {
    WAITING: _("in attesa di rete e categoria"),
    UNPRICED: _("senza una tipologia con le formule delle quantità"),
    MEASURE: _("senza potenza, volume o portata richiesti"),
}


class SearchForm(forms.Form):
    code = forms.CharField(label=_("Codice"), required=False, max_length=100)
    show = forms.ChoiceField(label=_("Utenze"), required=False, choices=[("", _("tutte")), *FAULTS.items()])


class ReasonForm(forms.Form):
    reason = reason_field()


class MonthForm(forms.Form):
    code = forms.CharField(label=_("Codice dell’utenza"), max_length=100)
    month = MonthField(label=_("Mese"))
    heat_kwh = NumberField(label=_("Calore (kWh)"), help_text=_("Il totale del mese, comprese le rettifiche."))
    power_kw = NumberField(label=_("Potenza (kW)"), required=False)
    volume_m3 = NumberField(label=_("Volume (m³)"), required=False)
    flow_m3h = NumberField(label=_("Portata (m³/h)"), required=False)
    revenue_eur = NumberField(label=_("Ricavi (€)"), required=False)
    reason = reason_field()
    seen = forms.IntegerField(widget=forms.HiddenInput, required=False)


class SourceForm(FactForm):
    class Meta(FactForm.Meta):
        model = DriverSource
        fields = ("network", "category", "year", "source")
        widgets: dict[str, Any] = {"source": forms.RadioSelect}
