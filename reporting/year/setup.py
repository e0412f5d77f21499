"""The guide from an operator's empty register to its first computed month."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.months import months_of
from registers.pages.parameters import link, one_of
from registers.volumes.models import Volume
from reporting.excess.verdicts import verdict_of
from reporting.year.remedies import remedies
from tariffs.method.avoided_cost import MonthCosts
from tariffs.method.inputs import Inputs
from tariffs.method.production_mix import gamma_gap
from tariffs.method.year import YearSummary
from tariffs.results.years import open_years, stored_year, years_with_rules


class Done(NamedTuple):
    """The steps, in order."""

    networks: bool
    categories: bool
    production: bool
    volumes: bool
    values: bool


class Capped(NamedTuple):
    month: date
    network: str
    cap_eur: Decimal


def _first_year(vat: str, years: list[int]) -> int:
    """The latest one with figures, else the latest one begun."""
    last = Volume.objects.current(vat).filter(month__year__in=years).order_by("month").last()
    begun = (year for year in years if year <= timezone.localdate().year)
    return last.month.year if last else max(begun, default=years[0])


def _last_capped(summary: YearSummary) -> Capped | None:
    found = (
        Capped(month, own.network.code, totals.cap_eur)
        for own in summary.networks
        for month, totals in own.months.items()
        if not totals.gaps
    )
    return max(found, key=lambda capped: capped.month, default=None)


def _last_priced_month(inputs: Inputs, year: int) -> date | None:
    """The latest one over in which a figure, once entered, would have its cap."""
    for month in reversed([month for month in months_of(year) if month < timezone.localdate().replace(day=1)]):
        costs = MonthCosts(inputs, month)
        categories = [code for code in inputs.categories if inputs.category(code, month)][:1]
        networks = filter(None, (inputs.included_network(code, month) for code in inputs.networks))
        if any(cost.eur_mwh is not None for network in networks for cost in costs.costs(network, categories)):
            return month
    return None


@guarded(Right.ENTER)
def setup(request: HttpRequest, vat: str) -> HttpResponse:
    years, here = open_years(years_with_rules()), request.get_full_path()
    year = int(one_of(request, "year", list(map(str, years))) or _first_year(vat, years))
    stored = stored_year(vat, year)
    summary = stored.summary
    no_mix = [gamma_gap(own.network.code, year) for own in summary.networks if own.mix is None]
    unpriced = [gap for own in summary.networks for gap in own.value_gaps]
    entered = any(own.months for own in summary.networks)
    capped = _last_capped(summary)
    suggested = None if capped else _last_priced_month(stored.inputs, year)
    done = Done(
        bool(summary.networks),
        bool(stored.inputs.categories),
        bool(summary.networks) and not no_mix,
        entered,
        capped is not None,
    )
    page = {
        "vat": vat,
        "year": year,
        "years": years,
        "previous_year": year - 1,
        "done": done,
        "current": next((step for step, is_done in done._asdict().items() if not is_done), "result"),
        "networks": [own.network for own in summary.networks],
        "categories": [versions[-1] for versions in stored.inputs.categories.values()],
        "no_mix": remedies(vat, year, no_mix, here),
        "lacks_values": any(gap not in no_mix for gap in unpriced),
        "capped": capped,
        "capped_url": capped and link("network_year", vat, year, network=capped.network),
        "suggested": suggested,
        "grid_url": link("volume_grid", vat, year, month=suggested),
        "verdict": verdict_of(stored),
        "complete": summary.complete,
        "updating": stored.updating,
        "network_url": link("new_network", vat, valid_from=months_of(years[0])[0], next=here),
        "category_url": link("new_category", vat, next=here),
        "gamma_url": link("new_declared_gamma", vat, year=year, next=here),
    }
    return render(request, "year/setup.html", page)
