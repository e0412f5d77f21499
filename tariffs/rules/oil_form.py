"""The short form of heating oil: its constants alone, with one source for all."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_lazy

from registers.ledger.models import Fact
from registers.pages.fields import NumberField
from registers.pages.forms import FactForm
from tariffs.method.rules import DEFINITIONS, STATUSES
from tariffs.rules.models import RuleSet

DELIBERATION = "Deliberazione 597/2024/R/tlr"
OIL = {symbol: known for symbol, known in DEFINITIONS.items() if known.group == "oil"}
# Physical bounds, wide enough for any text: outside them the figure is in another unit.
_BOUNDS = {
    "PCI_o": (Decimal(5), Decimal(15), gettext_lazy("In MWh per 1000 litri, cioè kWh al litro: tra 5 e 15.")),
    "eta_o": (Decimal("0.3"), Decimal("1.2"), gettext_lazy("Come frazione, non in percento: per esempio 0,85.")),
    "eo": (Decimal(50), Decimal(1000), gettext_lazy("In kg di CO₂ per MWh: tra 50 e 1000.")),
    "D_CO2_o": (Decimal(0), Decimal(1), gettext_lazy("In euro al kg: un valore in €/t va diviso per 1000.")),
    "Po_max": (Decimal(100), Decimal(10000), gettext_lazy("Per 1000 litri, IVA esclusa.")),
    "peso_o": (Decimal(0), Decimal(1), gettext_lazy("Tra 0 e 1. Se c’è un tetto e lo lasci vuoto, vale γ.")),
}


class OilForm(FactForm):
    source = forms.CharField(label=gettext_lazy("Da dove le hai copiate"), max_length=300)
    article = forms.CharField(label=gettext_lazy("Articolo"), max_length=20)
    status = forms.ChoiceField(
        label=gettext_lazy("Stato"), choices=[(c, gettext_lazy(s)) for c, s in STATUSES.items() if c != "changed"]
    )
    later = forms.BooleanField(required=False, initial=True)

    class Meta(FactForm.Meta):
        model = RuleSet
        fields = ()

    def __init__(self, *args: Any, stored: RuleSet, **options: Any) -> None:
        super().__init__(*args, stored=stored, **options)
        self.rule_set = stored
        self.known = {symbol: item for symbol, item in stored.constants.items() if symbol in OIL}
        usual = next(iter(self.known.values()), {"source": DELIBERATION, "article": "6.1", "status": "text"})
        self.initial.update({name: usual[name] for name in ("source", "article", "status")})
        for symbol, known in OIL.items():
            self.fields[symbol] = NumberField(
                label=f"{gettext(known.label)} · {symbol}" + (f" ({known.unit})" if known.unit else ""),
                required=known.required,
                initial=stored.rules().get(symbol),
                help_text=_BOUNDS[symbol][2] if symbol in _BOUNDS else "",
            )
        later = RuleSet.objects.current(None).filter(year__gt=stored.year, fuel_without_gas="oil").order_by("year")
        self.later_years = [row for row in later if not row.constants.keys() & OIL.keys()]
        if self.later_years:
            years = ", ".join(str(row.year) for row in self.later_years)
            self.fields["later"].label = gettext("Usale anche per: %(years)s, come presunte invariate") % {
                "years": years
            }
        else:
            del self.fields["later"]

    def needed(self) -> list[forms.BoundField]:
        return [self[symbol] for symbol, known in OIL.items() if known.required]

    def optional(self) -> list[forms.BoundField]:
        return [self[symbol] for symbol, known in OIL.items() if not known.required]

    def has_optional(self) -> bool:
        return any(field.value() not in (None, "") for field in self.optional())

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for symbol, (least, most, _hint) in _BOUNDS.items():
            if data.get(symbol) is not None and not least <= data[symbol] <= most:
                self.add_error(
                    symbol, gettext("Il valore sembra in un’altra unità: convertilo come indicato qui sotto.")
                )
        if not self.known and not data.get("reason"):  # filling a blank corrects nothing
            data["reason"] = gettext("Costanti del gasolio da: %(source)s") % {"source": data.get("source")}
        return data

    def facts(self) -> list[Fact]:
        """A constant keeps its own article, source and status unless it, or one of those three fields, was changed."""
        data, oil = self.cleaned_data, {}
        described = {name: data[name] for name in ("article", "source", "status")}
        for symbol in (symbol for symbol in OIL if data[symbol] is not None):
            kept = symbol in self.known and not {symbol, *described}.intersection(self.changed_data)
            oil[symbol] = self.known[symbol] if kept else {"value": f"{data[symbol]:f}", **described}
        others = {symbol: item for symbol, item in self.rule_set.constants.items() if symbol not in OIL}
        revision = self.rule_set.revised(constants=others | oil)
        revision.seen = data["seen"] or 0
        assumed = {symbol: {**item, "status": "assumed"} for symbol, item in oil.items()}
        later = self.later_years if data.get("later") else []
        return [revision, *(row.revised(constants=row.constants | assumed) for row in later)]
