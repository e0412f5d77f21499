"""The form that declares one price for several networks and months."""

from dataclasses import fields as fields_of
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import Fact
from registers.masterdata.models import Network
from registers.pages.fields import MonthField
from registers.pages.forms import code_choices, reason_field, show_problems
from registers.refusals import Refused
from tariffs.rules.declaring import PER_SMC, Declaration, Declarer
from tariffs.rules.forms import DeclaredPriceForm
from tariffs.rules.models import DeclaredPrice

_KINDS = {
    DeclaredPrice.Kind.OTHER_COMPONENTS: _("Gas: tutto tranne la materia prima CMEM, imposte comprese"),
    DeclaredPrice.Kind.GAS: _("Gas: il prezzo finito Pg, con il tetto dell’art. 5.3 già applicato"),
    DeclaredPrice.Kind.PELLET: _("Pellet della Camera di Commercio"),
    DeclaredPrice.Kind.OIL: _("Gasolio"),
}


class DeclarationForm(DeclaredPriceForm):
    last_month = MonthField(label=_("Al mese"), required=False, help_text=_("Lascia vuoto per un solo mese."))
    unit = forms.ChoiceField(
        label=_("Unità"),
        required=False,
        choices=[("", _("€/GJ per il gas, €/t per il pellet, €/1000 l per il gasolio")), (PER_SMC, PER_SMC)],
        help_text=_("Un prezzo del gas in €/Smc viene diviso per il PCS di ciascuna rete."),
    )

    field_order = ("network", "month", "last_month", "kind", "value", "unit", "excise_class", "source")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["network"] = forms.MultipleChoiceField(
            label=_("Reti"),
            choices=code_choices(Network, self.operator),
            widget=forms.CheckboxSelectMultiple,
            help_text=_("Solo reti con lo stesso prezzo: le tariffe cambiano col territorio, il prezzo finito con γ."),
            error_messages={"required": _("Scegli almeno una rete.")},
        )
        self.fields["kind"] = forms.ChoiceField(label=self.fields["kind"].label, choices=[("", "—"), *_KINDS.items()])
        self.fields["excise_class"].help_text = _(
            "Solo per il gas. Vuota vale per tutte le categorie: dal 2025, se ne hai con l’accisa industriale, "
            "dichiara un prezzo per ciascuna classe."
        )
        self.fields["month"].label = _("Dal mese")
        self.fields["reason"] = reason_field()  # some of the months may have a price already
        self._prices: list[DeclaredPrice] = []

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors:
            declaration = Declaration(**{field.name: data[field.name] for field in fields_of(Declaration)})
            try:
                self._prices = Declarer(self.operator).prices(declaration, data["network"])
            except Refused as refusal:
                show_problems(self, refusal.problems)
        return data

    def add_error(self, field: str | None, error: Any) -> None:
        """Once, however many rows have the same fault."""
        if field == "reason" and self.has_error("reason"):
            return
        if not (isinstance(error, str) and error in self.errors.get(field or "__all__", ())):
            super().add_error(field, error)

    def facts(self) -> list[Fact]:
        return list(self._prices)
