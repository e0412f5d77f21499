from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from registers.pages.fields import NumberField
from reporting.forecast.forms import PRICE_BASES, HeatForm, scenario_from
from reporting.planning.plan import GAS_UNIT, Choices
from reporting.planning.wording import GAS_LEVELS
from tariffs.estimate.nearest import SIDES
from tariffs.method.arithmetic import ZERO

# They only keep a slip of the finger, or a price in another unit, out of the arithmetic.
MOST = {"margin": Decimal(50), "gas": Decimal(10), "typical_mwh": Decimal(1_000_000)}
REGIMES = {"avoided_cost": _("Vincolo ai ricavi VR"), "safeguard": _("Vincolo di salvaguardia VS")}
OUT_OF_ORDER = _("I prezzi del gas vanno dal più basso al più alto.")


def choices_from(values: Mapping[str, Any]) -> Choices:
    """From checked values under the names that the page and the API share."""
    given, usual = {name: value for name, value in values.items() if value not in (None, "")}, Choices()
    return Choices(
        given.get("margin", usual.margin_percent),
        {side: given[f"gas_{side}"] for side in SIDES if f"gas_{side}" in given},
        given.get("typical_mwh", usual.typical_mwh),
        given["regime"] == "safeguard" if "regime" in given else None,
        scenario_from({"price_basis": "year", **given}),
    )


def in_order(values: Mapping[str, Any]) -> bool:
    prices = list(choices_from(values).gas.values())
    return prices == sorted(prices)


def _figure(limit: str, label: Any, help_text: Any = "") -> NumberField:
    return NumberField(label=label, help_text=help_text, required=False, min_value=ZERO, max_value=MOST[limit])


class PlanForm(HeatForm):
    margin = _figure("margin", _("Margine sotto il vincolo (%)"))
    typical_mwh = _figure("typical_mwh", _("Calore annuo della bolletta tipo (MWh)"))
    price_basis = forms.ChoiceField(
        label=_("Prezzo da cui partire"),
        required=False,
        choices={"year": _("la media dell’ultimo anno"), "last": PRICE_BASES["last"]},
    )
    regime = forms.ChoiceField(label=_("Vincolo da applicare"), required=False, choices=REGIMES)

    def __init__(self, data: Any, year: int) -> None:
        super().__init__(data, year)
        for side in SIDES:
            self.fields[f"gas_{side}"] = _figure("gas", f"{GAS_LEVELS[side]} ({GAS_UNIT})")
        self.fields["margin"].widget.attrs["placeholder"] = Choices().margin_percent
        self.fields["typical_mwh"].widget.attrs["placeholder"] = Choices().typical_mwh

    def clean(self) -> None:
        if not in_order(self.cleaned_data):
            self.add_error("gas_middle", OUT_OF_ORDER)
