from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import typed
from reporting.forecast.files import download_handout
from reporting.planning import wording
from reporting.planning.files import plan_handout
from reporting.planning.forms import PlanForm, choices_from
from reporting.planning.plan import Choices
from reporting.planning.queries import plan_of
from tariffs.estimate.nearest import SIDES
from tariffs.results.wording import describe_notices
from tariffs.results.years import stored_year


@guarded(Right.READ)
def price_plan(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    form = PlanForm(request.GET.copy(), year)
    valid = form.is_valid()
    plan = plan_of(stored_year(vat, year), choices_from(form.cleaned_data))
    form.data["regime"] = "safeguard" if plan.summary.safeguard_chosen else "avoided_cost"  # type: ignore[index]
    for case in plan.cases:
        form.fields[f"gas_{case.side}"].widget.attrs["placeholder"] = typed(case.gas)
    unknown = {cell.month for cell in plan.outlook.estimates.without_heat}
    given = {month for month in plan.outlook.estimates.open_months if month.month in plan.choices.scenario.heat_mwh}
    groups = zip(*(case.changes for case in plan.cases), strict=True)
    page = {
        "vat": vat,
        "year": year,
        "form": form,
        "valid": valid,
        "gas_fields": [form[f"gas_{side}"] for side in SIDES],
        "heat_fields": form.heat_fields(sorted(unknown | given)),
        "plan": plan,
        "cases": [(wording.case_name(case), case) for case in plan.cases],
        "rows": [(wording.group_name(changes[0].group), changes) for changes in groups],
        "out_of_scope": describe_notices(plan.summary).get("out_of_scope"),
        "assumptions": wording.assumptions(plan),
        "lacking": wording.lacking(plan),
    }
    return render(request, "planning/prices.html", page)


@guarded(Right.READ)
def price_plan_file(request: HttpRequest, vat: str, year: int, format: str) -> FileResponse:
    return download_plan(request, vat, year, choices_from(PlanForm(request.GET, year).checked()), format)


def download_plan(request: HttpRequest, vat: str, year: int, choices: Choices, format: str) -> FileResponse:
    stored = stored_year(vat, year)
    return download_handout(request, stored, plan_handout(plan_of(stored, choices)), format)
