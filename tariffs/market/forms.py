"""The form of a market value, shaped by its series."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from registers.masterdata.models import Territory
from registers.pages.fields import NumberField
from registers.pages.forms import FactForm, reason_field
from tariffs.market.coverage import zones_of
from tariffs.market.models import MarketValue, bracket, read_brackets
from tariffs.method.series import SERIES

BLANK_BRACKETS = 8


def _choice(field: forms.Field, options: list[tuple[str, str]]) -> forms.ChoiceField:
    required = all(value for value, _label in options)
    return forms.ChoiceField(label=field.label, choices=options, required=required, disabled=field.disabled)


class SeriesValueForm(FactForm):
    """A new value needs `series`."""

    class Meta(FactForm.Meta):
        model = MarketValue
        fields = ("zone", "user_class", "first_month", "last_month", "unit", "source")

    def __init__(self, *args: Any, series: str = "", **options: Any) -> None:
        super().__init__(*args, **options)
        self.code: str = series or self.initial["series"]
        self.series, fields = SERIES[self.code], self.fields
        zones = [(zone, zone) for zone in zones_of(self.series, Territory.objects.current(None)) if zone]
        if self.stored and self.initial["zone"]:
            zones = [(self.initial["zone"],) * 2]
        elif self.series.national:
            self.initial["zone"] = ""
        national = [("", _("tutta Italia"))] if self.series.national else []
        fields["zone"] = _choice(fields["zone"], national + zones)
        fields["user_class"] = _choice(fields["user_class"], [(name, name) for name in self.series.classes])
        fields["unit"] = _choice(fields["unit"], [(unit, unit) for unit in self.series.units])
        for name, wanted in (("zone", zones), ("user_class", self.series.classes)):
            if not wanted:
                del fields[name]
        fields["last_month"].required = False
        fields["last_month"].help_text = "" if self.stored else _("Lascia vuoto per un solo mese.")
        fields["source"].help_text = _("Chi lo ha pubblicato, e dove. Compare in ogni calcolo che lo usa.")
        # Even a new period can displace a recorded value.
        fields["reason"] = reason_field()
        self._add_brackets()

    def _add_brackets(self) -> None:
        known = read_brackets(self.initial["brackets"]) if self.stored else ()
        self.count = max(BLANK_BRACKETS, len(known) + 1) if self.series.by_bracket else 1
        for index in range(self.count):
            _above, up_to, value = known[index] if index < len(known) else (None, None, None)
            self.fields[f"value{index}"] = NumberField(label=_("Valore"), required=index == 0, initial=value)
            if self.series.by_bracket:
                self.fields[f"up_to{index}"] = NumberField(label=_("Fino a (Smc)"), required=False, initial=up_to)
                for field in (self.fields[f"up_to{index}"], self.fields[f"value{index}"]):
                    label = _("Scaglione %(number)s, %(field)s") % {"number": index + 1, "field": field.label}
                    field.widget.attrs["aria-label"] = label

    def bracket_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"up_to{index}"], self[f"value{index}"]) for index in range(self.count)]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data.update(series=self.code, second_hand=False, brackets=[])
        data["last_month"] = data.get("last_month") or data.get("first_month")
        above: Decimal | None = Decimal(0)
        for index in range(self.count):
            up_to, value = data.get(f"up_to{index}"), data.get(f"value{index}")
            if value is not None and above is None:
                self.add_error(f"value{index}", _("Indica dove finisce lo scaglione precedente."))
            elif value is not None:
                data["brackets"].append(bracket(value, above, up_to))
                above = up_to
            elif up_to is not None and not self.has_error(f"value{index}"):
                self.add_error(f"value{index}", _("Manca il valore. Se è zero, scrivi 0."))
        return data

    def facts(self) -> list[Any]:
        (fact,) = super().facts()
        if self.stored is None:
            fact.seen = None  # what it displaces is another period's row, and the need for a reason reveals that
        return [fact]
