"""The forecast, why the cap moved, and the home page's figures."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import FileResponse
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from reporting.api.fields import Figure, Month, Strict, texts
from reporting.api.operations import OPERATOR, YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.api.verdict import Judged
from reporting.exports.figures import money
from reporting.exports.json_report import sentences
from reporting.forecast.files import FORMATS, forecast_json
from reporting.forecast.forms import MOST, PRICE_BASES, UNPUBLISHED, scenario_from
from reporting.forecast.queries import PERIOD, Period, compare_periods, forecast_year
from reporting.forecast.views import download_forecast
from reporting.home.costs import monthly_costs
from reporting.home.todo import things_to_do
from tariffs.method.articles import RAW_GAS_UNITS
from tariffs.results.years import stored_year

GROUP = Group(_("Previsione"))


def _figure(limit: str, explained: Any) -> Figure:
    bounds = [MinValueValidator(0), MaxValueValidator(MOST[limit])]
    return Figure(required=False, validators=bounds, help_text=explained)


class HeatQuery(Strict):
    heat_percent = _figure("heat_percent", _("Calore, in percentuale dell’anno prima"))
    price_basis = serializers.ChoiceField(list(PRICE_BASES), required=False)

    def get_fields(self) -> dict[str, Any]:
        by_month = {f"heat_{month}": _figure("heat", _("Calore previsto nel mese (MWh)")) for month in range(1, 13)}
        return super().get_fields() | by_month


class ScenarioQuery(HeatQuery):
    gas = _figure("gas", _("Prezzo del gas (CMEM)"))
    gas_unit = serializers.ChoiceField(RAW_GAS_UNITS, required=False)
    price = _figure("price", _("Prezzo del calore (€/MWh)"))
    unpublished = serializers.ChoiceField(list(UNPUBLISHED), required=False)


class HandoutFormat(Strict):
    format = serializers.ChoiceField(FORMATS)


class ForecastFile(ScenarioQuery, HandoutFormat):
    pass


class YearForecast(Judged):
    in_scope = serializers.BooleanField()
    provisional = serializers.BooleanField(help_text=_("L’anno non ha regole sue: valgono quelle dell’ultimo."))
    complete = serializers.BooleanField()
    regime = serializers.ChoiceField(["avoided_cost", "safeguard"])
    R = Figure()
    VR = Figure()
    VS = Figure(allow_null=True)
    VR_complete = serializers.BooleanField()
    VS_complete = serializers.BooleanField()
    deductions = Figure()
    headroom = Figure(allow_null=True)
    excess = Figure(allow_null=True)
    heat_mwh = Figure()
    estimated_heat_mwh = Figure()
    estimated_months = serializers.ListField(child=Month())
    safe_price_eur_mwh = Figure(allow_null=True)
    refund_eur_mwh = Figure(allow_null=True)
    assumptions = texts()
    missing = texts()


@GROUP.get(f"{YEAR}/forecast", Right.READ, _("Come finirà l’anno"), YearForecast, takes=ScenarioQuery)
def forecast(call: Call, vat: str, year: int) -> dict[str, Any]:
    return forecast_json(forecast_year(vat, year, scenario_from(call.values)))


@GROUP.get(f"{YEAR}/forecast/file", Right.READ, _("Scarica la previsione"), None, takes=ForecastFile)
def forecast_file(call: Call, vat: str, year: int) -> FileResponse:
    return download_forecast(call.request, vat, year, scenario_from(call.values), call.values["format"])


class Periods(Strict):
    before = serializers.RegexField(PERIOD, help_text=_("Un anno (2025) o un mese (2025-10)."))
    after = serializers.RegexField(PERIOD, help_text=_("Un anno (2025) o un mese (2025-10)."))


class CapMovement(serializers.Serializer):
    months_before = serializers.ListField(child=Month())
    months_after = serializers.ListField(child=Month())
    VR_before = Figure()
    VR_after = Figure()
    parts = serializers.DictField(child=Figure())
    missing = texts()


@GROUP.get(f"{OPERATOR}/cap-movement", Right.READ, _("Perché il vincolo è cambiato"), CapMovement, takes=Periods)
def cap_movement(call: Call, vat: str) -> dict[str, Any]:
    movement, before, after = compare_periods(vat, **{side: Period.parse(text) for side, text in call.values.items()})
    return {
        "months_before": before,
        "months_after": after,
        "VR_before": money(movement.before_eur),
        "VR_after": money(movement.after_eur),
        "parts": {cause: money(amount) for cause, amount in movement.parts.items()},
        "missing": sentences([gap for cell in movement.left_out for gap in cell.cost.gaps]),
    }


class MonthCost(serializers.Serializer):
    month = Month()
    CE = Figure(source="eur_mwh")
    components = serializers.DictField(child=Figure())
    price_eur_mwh = Figure()
    partial = serializers.BooleanField()  # type: ignore[assignment]


@GROUP.get(f"{YEAR}/avoided-costs", Right.READ, _("Costo evitato, per mese e per componente"), MonthCost, paged=True)
def avoided_costs(call: Call, vat: str, year: int) -> Rows:
    return Rows(monthly_costs(vat, year))


class Task(serializers.Serializer):
    code = serializers.CharField()
    urgency = serializers.ChoiceField(["bad", "warn", "neutral"])
    title = serializers.CharField()
    text = serializers.CharField()
    url = serializers.CharField()


@GROUP.get(f"{YEAR}/to-do", Right.READ, _("Che cosa resta da fare"), Task, paged=True)
def to_do(call: Call, vat: str, year: int) -> Rows:
    return Rows(things_to_do(stored_year(vat, year), call.today, call.access.rights(vat)))
