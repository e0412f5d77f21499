"""The guide from an operator's empty register to its first computed month."""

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
from tariffs.method.production_mix import gamma_gap
from tariffs.results.years import stored_year, years_with_rules


class Done(NamedTuple):
    """The steps, in order."""

    networks: bool
    categories: bool
    production: bool
    volumes: bool
    values: bool


def _first_year(vat: str, years: list[int]) -> int:
    """The latest one with figures, else the latest one begun."""
    last = Volume.objects.current(vat).filter(month__year__in=years).order_by("month").last()
    begun = (year for year in years if year <= timezone.localdate().year)
    return last.month.year if last else max(begun, default=years[0])


@guarded(Right.ENTER)
def setup(request: HttpRequest, vat: str) -> HttpResponse:
    years, here = years_with_rules(), request.get_full_path()
    year = int(one_of(request, "year", list(map(str, years))) or _first_year(vat, years))
    stored = stored_year(vat, year)
    summary = stored.summary
    no_mix = [gamma_gap(own.network.code, year) for own in summary.networks if own.mix is None]
    unpriced = [gap for own in summary.networks for gap in own.value_gaps]
    entered = any(own.months for own in summary.networks)
    done = Done(
        bool(summary.networks),
        bool(stored.inputs.categories),
        bool(summary.networks) and not no_mix,
        entered,
        entered and not unpriced,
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
        "missing": remedies(vat, year, (gap for gap in unpriced if gap not in no_mix), here),
        "verdict": verdict_of(stored),
        "complete": summary.complete,
        "updating": stored.updating,
        "network_url": link("new_network", vat, valid_from=months_of(years[0])[0], next=here),
        "category_url": link("new_category", vat, next=here),
        "gamma_url": link("new_declared_gamma", vat, year=year, next=here),
    }
    return render(request, "year/setup.html", page)
