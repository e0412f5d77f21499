"""What the operator adds to a sheet: the example's customer, and names in words."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from registers.formats import typed
from registers.pages.fields import NumberField
from reporting.price_sheets.example import Customer
from tariffs.contracts.models import ContractProfile
from tariffs.method.inputs import Term
from tariffs.method.units import driver_unit

IN_RANGE = [MinValueValidator(Decimal(0)), MaxValueValidator(Decimal(999_999_999))]


def quantity_field(contract_type: str, charge: str) -> str:
    return f"q-{charge}-{contract_type}"


class CustomerForm(forms.Form):
    """Always bound: it is part of the address of a preview."""

    kwh = NumberField(label=_("Consumo annuo (kWh)"), validators=IN_RANGE)
    kw = NumberField(label=_("Potenza impegnata (kW)"), validators=IN_RANGE)

    def __init__(self, query: QueryDict, terms: list[Term]) -> None:
        usual = Customer()
        super().__init__({"kwh": typed(usual.heat_kwh), "kw": typed(usual.power_kw), **query.dict()})
        self.charges = {quantity_field(term.contract_type, term.name): term for term in terms if term.unit}
        for name, term in self.charges.items():
            label = f"{term.contract_type}, {term.name} ({driver_unit(term.unit) or _('numero')})"
            self.fields[name] = NumberField(label=label, required=False, validators=IN_RANGE)

    def customer(self) -> Customer:
        given = self.cleaned_data
        quantities = {term[:2]: given[name] for name, term in self.charges.items() if given[name] is not None}
        return Customer(given["kwh"], given["kw"], quantities)


class NamesForm(forms.Form):
    seen = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None, profile: ContractProfile, symbols: dict[str, str]) -> None:
        """`symbols` gives, for each, a line that says what it is."""
        super().__init__(data, initial={"seen": profile.pk or 0})
        self.profile, self.symbols = profile, symbols
        for symbol, about in symbols.items():
            self.fields[f"name-{symbol}"] = forms.CharField(
                label=symbol, help_text=about, required=False, max_length=300, initial=profile.meanings.get(symbol)
            )

    def meanings(self) -> dict[str, Any]:
        given = {symbol: self.cleaned_data[f"name-{symbol}"] for symbol in self.symbols}
        return {symbol: text for symbol, text in (self.profile.meanings | given).items() if text}
