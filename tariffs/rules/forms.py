"""What an operator adds to the rules: its readings, and the figures that it declares."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from registers.pages.forms import FactForm, reason_field
from tariffs.rules.models import DeclaredGamma, DeclaredPrice, OperatorReadings


class ReadingsForm(FactForm):
    class Meta(FactForm.Meta):
        model = OperatorReadings
        fields = OperatorReadings.columns()
        help_texts = {
            "from_year": _("Gli anni precedenti restano come sono."),
            "local_pcs": _("Altrimenti vale sempre il potere calorifico di riferimento."),
            "include_gs": _("Di norma è esclusa, perché l’utente tipo dell’art. 5.2 è domestico."),
            "category_gas_vat": _("Altrimenti vale per tutte l’aliquota dei valori di mercato."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["reason"] = reason_field()  # even a first choice departs from the defaults


class DeclaredGammaForm(FactForm):
    class Meta(FactForm.Meta):
        model = DeclaredGamma
        fields = DeclaredGamma.columns()


class DeclaredPriceForm(FactForm):
    class Meta(FactForm.Meta):
        model = DeclaredPrice
        fields = DeclaredPrice.columns()
        help_texts = {"source": _("Chi ha pubblicato il prezzo, o come lo hai calcolato. Compare nel registro.")}
