from datetime import date
from decimal import Decimal
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import spoken_months, typed
from registers.months import LAST_YEAR
from registers.pages.forms import show_problems
from registers.refusals import Refused
from reporting.forecast import wording
from reporting.forecast.charts import progress_chart
from reporting.forecast.estimates import Scenario
from reporting.forecast.files import download_handout, forecast_handout
from reporting.forecast.forms import DEFAULT_GAS_UNIT, ComparisonForm, ScenarioForm, scenario_from
from reporting.forecast.movement import CAUSES
from reporting.forecast.progress import progress_of
from reporting.forecast.queries import Comparison, Period, compare_periods, forecast_of
from tariffs.method.arithmetic import ZERO
from tariffs.results.models import MonthResult
from tariffs.results.wording import describe_gaps
from tariffs.results.years import stored_year


@guarded(Right.READ)
def forecast(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    form = ScenarioForm(request.GET, year)
    valid = form.is_valid()
    stored = stored_year(vat, year)
    result = forecast_of(stored, scenario_from(form.cleaned_data))
    months, last_gas = result.estimates.open_months, result.assumed.last_gas
    progress = progress_of(result.verdicts)
    if last_gas and last_gas.unit == (form.cleaned_data.get("gas_unit") or DEFAULT_GAS_UNIT):
        form.fields["gas"].widget.attrs["placeholder"] = typed(last_gas.brackets[0].value)
    context = {
        "vat": vat,
        "year": year,
        "form": form,
        "valid": valid,
        "present": stored.present,
        "heat_fields": form.heat_fields(months),
        "forecast": result,
        "summary": result.summary,
        "verdict": result.verdict,
        "VR": result.avoided_cost,
        "assumptions": wording.assumptions(result),
        "lacking": wording.lacking(result),
        "progress": progress,
        "estimated": months,
        "planned_year": year if len(months) == 12 or year == LAST_YEAR else year + 1,
        "chart": progress_chart(year, progress, min(months, default=None)),
    }
    return render(request, "forecast/forecast.html", context)


@guarded(Right.READ)
def forecast_file(request: HttpRequest, vat: str, year: int, format: str) -> FileResponse:
    return download_forecast(request, vat, year, scenario_from(ScenarioForm(request.GET, year).checked()), format)


def download_forecast(request: HttpRequest, vat: str, year: int, scenario: Scenario, format: str) -> FileResponse:
    stored = stored_year(vat, year)
    return download_handout(request, stored, forecast_handout(forecast_of(stored, scenario)), format)


@guarded(Right.READ)
def cap_movement(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    months = list(MonthResult.objects.filter(operator=vat).order_by("month").values_list("month", flat=True).distinct())
    form = ComparisonForm(request.GET or _usual_comparison(months, year), months)
    context: dict[str, Any] = {"vat": vat, "year": year, "form": form, "comparable": len(months) > 1}
    if form.is_valid():
        try:
            context |= _shown(compare_periods(vat, **form.cleaned_data))
        except Refused as refusal:
            show_problems(form, refusal.problems)
    return render(request, "forecast/movement.html", context)


def _usual_comparison(months: list[date], year: int) -> dict[str, str] | None:
    """The year against the one before, or else its last two months."""
    if {year - 1, year} <= {month.year for month in months}:
        return {"before": str(year - 1), "after": str(year)}
    last = [str(Period(month.year, month.month)) for month in months if month.year <= year][-2:]
    return {"before": last[0], "after": last[1]} if len(last) == 2 else None


def _shown(comparison: Comparison) -> dict[str, Any]:
    movement = comparison.movement
    widest = max(map(abs, movement.parts.values())) or Decimal(1)
    bars = {cause: round(50 * amount / widest) for cause, amount in movement.parts.items()}
    return {
        "movement": movement,
        "before": spoken_months(comparison.before),
        "after": spoken_months(comparison.after),
        "parts": [
            {"label": _(CAUSES[cause]), "amount": amount, "x": 50 + min(bars[cause], 0), "width": abs(bars[cause])}
            for cause, amount in movement.parts.items()
            if amount != ZERO or cause not in ("environment", "rules")
        ],
        "lacking": describe_gaps(gap for cell in movement.left_out for gap in cell.cost.gaps),
    }
