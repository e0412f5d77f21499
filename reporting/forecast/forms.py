from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from registers.formats import month_name
from registers.months import months_of
from registers.pages.fields import NumberField
from registers.refusals import Problem, Refused
from reporting.forecast.assumed import GasPrice
from reporting.forecast.estimates import Scenario
from reporting.forecast.queries import Period
from tariffs.method.arithmetic import PERCENT, ZERO
from tariffs.method.articles import RAW_GAS_UNITS

DEFAULT_GAS_UNIT = "€/Smc"
# They only keep a slip of the finger out of the arithmetic.
MOST = {"gas": Decimal(10_000), "heat_percent": Decimal(1000), "price": Decimal(100_000), "heat": Decimal(10**9)}
PRICE_BASES = {"last": _("il prezzo dell’ultimo mese"), "year": _("la media dell’anno finora")}
UNPUBLISHED = {"carry": _("presumili invariati"), "none": _("non presumere nulla")}


def scenario_from(values: Mapping[str, Any]) -> Scenario:
    """From checked values under the names that the page and the API share."""
    given = {name: value for name, value in values.items() if value not in (None, "")}
    return Scenario(
        GasPrice(given["gas"], given.get("gas_unit", DEFAULT_GAS_UNIT)) if "gas" in given else None,
        given.get("heat_percent", PERCENT),
        {month: given[f"heat_{month}"] for month in range(1, 13) if f"heat_{month}" in given},
        given.get("price"),
        given.get("price_basis") != "year",
        given.get("unpublished") != "none",
    )


def _figure(limit: str, label: Any, help_text: Any = "") -> NumberField:
    return NumberField(label=label, help_text=help_text, required=False, min_value=ZERO, max_value=MOST[limit])


class HeatForm(forms.Form):
    """The heat to come, which a forecast and a plan of prices both ask for."""

    heat_percent = _figure("heat_percent", _("Calore, in percentuale dell’anno prima"))

    def __init__(self, data: Any, year: int) -> None:
        super().__init__(data)
        self.fields["heat_percent"].widget.attrs["placeholder"] = PERCENT
        for month in months_of(year):
            self.fields[f"heat_{month.month}"] = _figure("heat", month_name(month))

    def heat_fields(self, months: list[date]) -> list[forms.BoundField]:
        """Of these months, and any other that holds an error."""
        shown = {month.month for month in months}
        return [self[f"heat_{n}"] for n in range(1, 13) if n in shown or f"heat_{n}" in self.errors]

    def checked(self) -> dict[str, Any]:
        """For a download, which has no page to show its errors on."""
        if not self.is_valid():
            raise Refused([Problem(f"{self[name].label}: {errors[0]}") for name, errors in self.errors.items()])
        return self.cleaned_data


class ScenarioForm(HeatForm):
    gas = _figure("gas", _("Prezzo del gas (CMEM)"))
    gas_unit = forms.ChoiceField(
        label=_("Unità"), required=False, choices=[(u, u) for u in dict.fromkeys((DEFAULT_GAS_UNIT, *RAW_GAS_UNITS))]
    )
    price = _figure("price", _("Prezzo del calore (€/MWh)"))
    price_basis = forms.ChoiceField(
        label=_("Se non indichi un prezzo, usa"),
        required=False,
        choices=PRICE_BASES,
        help_text=_("D’estate le quote fisse gonfiano il prezzo dell’ultimo mese."),
    )
    unpublished = forms.ChoiceField(label=_("Valori non ancora pubblicati"), required=False, choices=UNPUBLISHED)


class ComparisonForm(forms.Form):
    before = forms.TypedChoiceField(label=_("Da"), coerce=Period.parse)
    after = forms.TypedChoiceField(label=_("A"), coerce=Period.parse)

    def __init__(self, data: Any, months: list[date]) -> None:
        super().__init__(data)
        years = [(str(year), str(year)) for year in sorted({month.year for month in months}, reverse=True)]
        single = [(str(Period(month.year, month.month)), month_name(month)) for month in reversed(months)]
        for field in self.fields.values():
            field.choices = [(_("Anni"), years), (_("Mesi"), single)]  # type: ignore[attr-defined]
