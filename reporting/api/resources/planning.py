"""Next year's prices."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import FileResponse
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from reporting.api.fields import Figure, Text, texts
from reporting.api.operations import YEAR, Call, Group
from reporting.api.resources.forecast import HandoutFormat, HeatQuery
from reporting.planning.files import plan_json
from reporting.planning.forms import MOST, OUT_OF_ORDER, REGIMES, choices_from, in_order
from reporting.planning.queries import plan_of
from reporting.planning.views import download_plan
from tariffs.estimate.nearest import SIDES
from tariffs.results.years import stored_year

GROUP = Group(_("Prezzi dell’anno prossimo"))


def _figure(limit: str, explained: Any) -> Figure:
    return Figure(
        required=False, validators=[MinValueValidator(0), MaxValueValidator(MOST[limit])], help_text=explained
    )


class PlanQuery(HeatQuery):
    margin = _figure("margin", _("Margine sotto il vincolo (%)"))
    gas_low = _figure("gas", _("CMEM, in €/Smc"))
    gas_middle = _figure("gas", _("CMEM, in €/Smc"))
    gas_high = _figure("gas", _("CMEM, in €/Smc"))
    typical_mwh = _figure("typical_mwh", _("Calore annuo della bolletta tipo (MWh)"))
    regime = serializers.ChoiceField(list(REGIMES), required=False)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if not in_order(values):
            raise serializers.ValidationError({"gas_middle": OUT_OF_ORDER})
        return values


class PlanFile(PlanQuery, HandoutFormat):
    pass


class PriceChange(serializers.Serializer):
    contract_type = Text()
    category = Text(help_text=_("Solo per le celle senza contratti."))
    heat_to_come_mwh = Figure()
    R = Figure()
    R_target = Figure()
    change_percent = Figure(allow_null=True)
    price_eur_mwh = Figure(allow_null=True)
    new_price_eur_mwh = Figure(allow_null=True)
    bill = Figure(allow_null=True)
    new_bill = Figure(allow_null=True)


class GasCase(serializers.Serializer):
    level = serializers.ChoiceField(SIDES)
    gas = Figure(allow_null=True)
    net_cap = Figure()
    groups = PriceChange(many=True)
    overall = PriceChange()


class PricePlan(serializers.Serializer):
    complete = serializers.BooleanField()
    in_scope = serializers.BooleanField()
    provisional = serializers.BooleanField()
    regime = serializers.ChoiceField(list(REGIMES))
    margin = Figure()
    typical_mwh = Figure()
    cases = GasCase(many=True)
    assumptions = texts()
    missing = texts()


@GROUP.get(f"{YEAR}/price-plan", Right.READ, _("Di quanto cambiare i prezzi"), PricePlan, takes=PlanQuery)
def price_plan(call: Call, vat: str, year: int) -> dict[str, Any]:
    return plan_json(plan_of(stored_year(vat, year), choices_from(call.values)))


@GROUP.get(f"{YEAR}/price-plan/file", Right.READ, _("Scarica la variazione dei prezzi"), None, takes=PlanFile)
def price_plan_file(call: Call, vat: str, year: int) -> FileResponse:
    return download_plan(call.request, vat, year, choices_from(call.values), call.values["format"])
