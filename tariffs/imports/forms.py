from decimal import Decimal

from django import forms
from django.utils.translation import gettext_lazy as _

from registers.evidence.forms import UploadsField
from registers.pages.fields import MonthField, NumberField
from registers.pages.forms import reason_field


class FilesForm(forms.Form):
    uploads = UploadsField(
        label=_("File da importare"), allow_empty_file=True, error_messages={"required": _("Scegli almeno un file.")}
    )
    decimal_mark = forms.ChoiceField(
        label=_("Separatore dei decimali"),
        required=False,
        choices=[("", _("riconoscilo dal file")), (",", _("virgola: 1.234,56")), (".", _("punto: 1,234.56"))],
        help_text=_("Serve solo se il file lo lascia in dubbio."),
    )


class ConfirmForm(forms.Form):
    previewed = forms.CharField(widget=forms.HiddenInput)
    reason = reason_field()


class PelletSurveyForm(forms.Form):
    first_month = MonthField(label=_("Mese della rilevazione"))
    last_month = MonthField(label=_("Vale fino a"), help_text=_("L’ultimo mese prima della rilevazione successiva."))
    price = NumberField(
        label=_("Prezzo medio nazionale (€/t)"),
        help_text=_("Pellet ENplus A1 consegnato in autobotte."),
    )
    with_vat = forms.TypedChoiceField(
        label=_("Il prezzo comprende l’IVA?"),
        widget=forms.RadioSelect,
        choices=[("yes", _("Sì, è IVA inclusa")), ("no", _("No, è IVA esclusa"))],
        coerce=lambda answer: answer == "yes",
        help_text=_("Il metodo usa il prezzo IVA esclusa (art. 6.2): se è inclusa viene scorporata."),
        error_messages={"required": _("Controlla nella rilevazione se il prezzo comprende l’IVA.")},
    )
    vat_percent = NumberField(
        label=_("Aliquota compresa nel prezzo (%)"),
        required=False,
        min_value=Decimal(1),
        max_value=Decimal(100),
        help_text=_("Lascia vuoto per usare l’IVA sul pellet del mese della rilevazione."),
    )
    reason = reason_field()
