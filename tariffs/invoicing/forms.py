"""The forms of the invoice rules that can name a contract."""

import json
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.invoices.mapping.models import LineRule, PointRule
from registers.pages.forms import FactForm
from tariffs.contracts.models import Term


def charge_units(operator: str | None) -> dict[tuple[str, str], str]:
    """By contract type and charge."""
    charges = Term.objects.current(operator).exclude(unit="").order_by("contract_type", "name", "id")
    return {(term.contract_type, term.name): term.unit for term in charges}


class PointRuleForm(FactForm):
    class Meta(FactForm.Meta):
        model = PointRule
        fields = ["code", "network", "category", "contract_type", "valid_from", "field_name", "label", "vat_percent"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        types = {contract_type for contract_type, _charge in charge_units(self.operator)}
        types |= {getattr(self.stored, "contract_type", "")} - {""}
        if types:
            self.fields["contract_type"] = forms.ChoiceField(
                label=self.fields["contract_type"].label,
                required=False,
                choices=[("", "—"), *((name, name) for name in sorted(types))],
                help_text=gettext("Serve solo per ricavare dalle fatture le quantità della salvaguardia."),
            )
        else:
            del self.fields["contract_type"]


class LineRuleForm(FactForm):
    charges = forms.MultipleChoiceField(
        label=_("Corrispettivo del contratto"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Solo per la salvaguardia: al più uno per tipologia. Tra più tipologie decide quella dell’utenza."),
    )

    class Meta(FactForm.Meta):
        model = LineRule
        fields = [
            "text",
            "nothing_else",
            "summary_gap",
            "kind",
            "undated",
            "spread",
            "article",
            "unit",
            "charges",
            "standing_quantity",
        ]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        ticked = list(getattr(self.stored, "charges", {}).items())
        self.initial["charges"] = list(map(json.dumps, ticked))
        if offered := {**dict.fromkeys(ticked, "–"), **charge_units(self.operator)}:
            choices = [(json.dumps(pair), f"{pair[0]} · {pair[1]} ({unit})") for pair, unit in offered.items()]
            self.fields["charges"].choices = choices  # type: ignore[attr-defined]
        else:
            del self.fields["charges"], self.fields["standing_quantity"]
        if self.initial.get("summary_gap"):
            del self.fields["text"], self.fields["nothing_else"], self.fields["article"], self.fields["unit"]
        else:
            del self.fields["summary_gap"]

    def clean_charges(self) -> dict[str, str]:
        charges = dict(map(json.loads, self.cleaned_data["charges"]))
        if len(charges) < len(self.cleaned_data["charges"]):
            raise ValidationError(gettext("Scegli un solo corrispettivo per ogni tipologia."))
        return charges
