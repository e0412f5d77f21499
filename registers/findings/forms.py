from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from registers.evidence.forms import DocumentField, year_field
from registers.findings.models import MAX_TEXT_CHARACTERS
from registers.findings.queries import State


def _text_field(label: Any, *, required: bool = True) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 5})
    return forms.CharField(label=label, required=required, max_length=MAX_TEXT_CHARACTERS, widget=widget)


class FindingForm(forms.Form):
    title = forms.CharField(label=_("Oggetto"), max_length=200)
    text = _text_field(_("Che cosa hai rilevato"))
    year = year_field(required=False, help_text=_("Lascia vuoto se non riguarda un anno in particolare."))


class AnswerForm(forms.Form):
    text = _text_field(_("La tua risposta"))
    file = DocumentField(required=False)


class ReviewForm(forms.Form):
    text = _text_field(_("La tua replica, o una nota di chiusura"), required=False)


class FindingFilter(forms.Form):
    state = forms.ChoiceField(label=_("Stato"), required=False, choices=[("", _("tutti")), *State.choices])
    year = year_field(required=False)
