"""The form of a year's rules: its own columns, then four fields for each constant of the method."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_lazy

from registers.ledger.models import Fact
from registers.pages.fields import NumberField
from registers.pages.forms import FactForm
from tariffs.method.rules import DEFINITIONS, STATUSES, Constant
from tariffs.rules.constants import GROUP_TITLES
from tariffs.rules.models import RuleFormula, RuleSet
from tariffs.rules.queries import current_rules


def copy_for_next_year(latest: RuleSet) -> dict[str, Any]:
    """Nobody has read the new year's text yet, so every constant starts as assumed."""
    constants = {symbol: {**constant, "status": "assumed"} for symbol, constant in latest.constants.items()}
    return {**latest.values(), "year": latest.year + 1, "basis": "", "constants": constants}


class RuleSetForm(FactForm):
    class Meta(FactForm.Meta):
        model = RuleSet
        fields = ("year", "basis", "fuel_without_gas", "excise_by_category")
        help_texts = {
            "basis": gettext_lazy("La deliberazione che vale per l’anno."),
            "excise_by_category": gettext_lazy("Altrimenti tutte le categorie usano l’accisa civile."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        known = self.initial.get("constants")
        self.known: dict[str, dict[str, str]] = known if isinstance(known, dict) else {}
        statuses = [(code, gettext(label)) for code, label in STATUSES.items()]
        for symbol in DEFINITIONS:
            parts: dict[str, forms.Field] = {
                "value": NumberField(label=gettext("Valore"), required=False),
                "article": forms.CharField(label=gettext("Art."), required=False, max_length=20),
                "source": forms.CharField(label=gettext("Fonte"), required=False, max_length=300),
                "status": forms.ChoiceField(label=gettext("Stato"), required=False, choices=statuses),
            }
            for part, field in parts.items():
                text = self.known.get(symbol, {}).get(part)
                field.initial = Decimal(text) if text and part == "value" else text
                field.widget.attrs["aria-label"] = f"{symbol}, {field.label}"
                self.fields[f"{symbol}-{part}"] = field

    def facts(self) -> list[Fact]:
        """A new year keeps the formulas that it had while it was provisional."""
        year = self.cleaned_data["year"]
        rules = current_rules(year).get(year)
        formulas = rules.formulas.values() if rules and rules.provisional_from else ()
        return [*super().facts(), *(RuleFormula.of_rows(year, own.area, own.rows) for own in formulas)]

    def groups(self) -> dict[Any, list[dict[str, Any]]]:
        groups: dict[Any, list[dict[str, Any]]] = {}
        for symbol, definition in DEFINITIONS.items():
            parts = [self[f"{symbol}-{part}"] for part in Constant._fields]
            row = {"symbol": symbol, "definition": definition, "parts": parts}
            groups.setdefault(GROUP_TITLES[definition.group], []).append(row)
        return groups

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        previous = RuleSet.objects.current(None).filter(year=data.get("year", 0) - 1).first()
        data["constants"] = {}
        for symbol in DEFINITIONS:
            value, article, source, status = (data.get(f"{symbol}-{part}") for part in Constant._fields)
            if value is None:
                continue
            if article == "":
                self.add_error(f"{symbol}-article", gettext("Indica l’articolo."))
            before = previous.rules().get(symbol) if previous else None
            edited = value != self.fields[f"{symbol}-value"].initial
            if status == "assumed" and edited and before not in (None, value):
                message = gettext(
                    "Il valore non è più quello dell’anno prima: scegli un altro stato e indica la fonte."
                )
                self.add_error(f"{symbol}-status", message)
            described = (f"{value:f}", article, source or data.get("basis"), status)
            data["constants"][symbol] = dict(zip(Constant._fields, described, strict=True))
        return data
