from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right, access_of
from registers.formats import spoken_months
from reporting.excess.verdicts import verdicts_of
from reporting.forecast import charts
from reporting.forecast.estimates import Scenario
from reporting.forecast.makeup import COMPONENTS
from reporting.forecast.progress import progress_of
from reporting.forecast.queries import forecast_of
from reporting.home.costs import estimated_costs
from reporting.home.glance import glance_at
from reporting.home.todo import things_to_do
from reporting.prior.queries import prior_filing
from tariffs.results.wording import describe_notices
from tariffs.results.years import stored_year


@guarded(Right.READ)
def home(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    stored, today = stored_year(vat, year), timezone.localdate()
    summary = stored.summary
    verdicts = verdicts_of(stored)
    progress = progress_of(verdicts)
    under_way = any(network.volume_gaps for network in summary.networks)
    context = {
        "vat": vat,
        "year": year,
        "summary": summary,
        "present": stored.present,
        "updating": stored.updating,
        "new": not (stored.inputs.networks and stored.inputs.categories),
        "out_of_scope": describe_notices(summary).get("out_of_scope"),
        "glance": glance_at(verdicts, today),
        "verdict": verdicts.whole,
        "forecast": forecast_of(stored, Scenario()) if under_way and progress and not stored.updating else None,
        "under_way": under_way,
        "prior": prior_filing(vat, year),
        "progress": progress,
        "chart": charts.progress_chart(year, progress),
        "todo": things_to_do(stored, today, access_of(request).rights(vat)),
    }
    return render(request, "home/home.html", context)


@guarded(Right.READ)
def avoided_cost(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """Loaded after the home page, since the components are worked out and not stored."""
    costs = estimated_costs(vat, year)
    used = [name for name in COMPONENTS if any(cost.components.get(name) for cost in costs)]
    prices = {cost.month: cost.price_eur_mwh for cost in costs}
    drawn = [
        *(charts.series(_(COMPONENTS[n]), n, year, {c.month: c.components.get(n) for c in costs}) for n in used),
        charts.series(_("Prezzo medio applicato"), "price", year, prices),
    ]
    context = {
        "vat": vat,
        "year": year,
        "estimated": spoken_months(cost.month for cost in costs if cost.estimated),
        "partial": spoken_months(cost.month for cost in costs if cost.partial),
        "labels": [_(COMPONENTS[name]) for name in used],
        "rows": [(cost, [cost.components.get(name) for name in used]) for cost in costs],
        "chart": charts.chart(year, "€/MWh", drawn),
    }
    return render(request, "home/costs.html" if request.headers.get("HX-Request") else "home/costs_page.html", context)
