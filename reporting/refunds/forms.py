from django import forms
from django.utils.translation import gettext_lazy as _

from registers.pages.fields import NumberField
from registers.pages.forms import reason_field
from reporting.refunds.models import RefundPlan
from reporting.refunds.sharing import Choice


class ChoiceForm(forms.Form):
    amount_eur = NumberField(
        label=_("Importo (€), IVA esclusa"), required=False, help_text=_("Se vuoto, l’eccedenza dell’anno.")
    )
    by = forms.ChoiceField(label=_("Criterio"), choices=RefundPlan.By.choices, required=False)
    only_over = forms.ChoiceField(
        label=_("Reti"),
        choices=[("", _("tutte")), ("1", _("solo quelle oltre il proprio vincolo"))],
        required=False,
    )

    def choice(self) -> Choice:
        data = self.cleaned_data
        return Choice(data["amount_eur"], data["by"] or RefundPlan.By.HEAT.value, bool(data["only_over"]))


class PlanForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    reason = reason_field()
