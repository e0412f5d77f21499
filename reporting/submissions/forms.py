from django import forms
from django.utils.translation import gettext_lazy as _

from registers.pages.forms import FactForm
from registers.recording import MAX_REASON_CHARACTERS
from reporting.seals.models import Filing


class SealForm(forms.Form):
    reviewed = forms.CharField(widget=forms.HiddenInput)
    acknowledged = forms.BooleanField(
        label=_("Ho letto i punti «da accettare» e sigillo l’anno senza risolverli."), required=False
    )
    reason = forms.CharField(
        label=_("Motivo della rettifica"),
        required=False,
        max_length=MAX_REASON_CHARACTERS,
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text=_("È stampato nella rettifica e lo legge il regolatore: non scrivere dati dei clienti."),
    )


class FilingForm(FactForm):
    year = forms.IntegerField(widget=forms.HiddenInput, disabled=True)
    number = forms.IntegerField(widget=forms.HiddenInput, disabled=True)

    class Meta(FactForm.Meta):
        model = Filing
        fields = ("year", "number", "filed_on", "protocol")
