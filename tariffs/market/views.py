"""The market values of a year: where the holes are, each series month by month, and what is still to verify."""

from datetime import date
from functools import partial
from typing import Any, cast

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from registers.access.guards import guarded
from registers.access.rights import Right, access_of
from registers.masterdata.models import Territory
from registers.months import months_of
from registers.pages.editing import edit_fact, latest_or_404
from registers.pages.parameters import link, month_in, one_of, way_back, with_query
from registers.recording import author_name
from registers.refusals import Refused
from tariffs.market.coverage import coverage, second_hand_values, territories_of, usable, zones_of
from tariffs.market.forms import SeriesValueForm
from tariffs.market.loading import load_market
from tariffs.market.models import MarketConfirmation, MarketValue
from tariffs.market.names import series_in_words, series_name
from tariffs.market.operations import confirm_values
from tariffs.method.market import Market
from tariffs.method.rules import Rules
from tariffs.method.series import METER_CLASSES, SERIES, TYPICAL_METER
from tariffs.rules.queries import current_rules

EVERYWHERE = "*"
PARTS = {
    "energy": gettext_lazy("Gas: quote per unità di energia"),
    "fixed": gettext_lazy("Gas: quote fisse"),
    "variable": gettext_lazy("Gas: quote variabili"),
    "tax": gettext_lazy("Gas: imposte"),
    "fuel": gettext_lazy("Altri combustibili"),
    "vat": gettext_lazy("IVA"),
}


def _year(year: int) -> tuple[Market, Rules | None]:
    return load_market(date(year, 1, 1), date(year, 12, 1)), current_rules(year).get(year)


@guarded(Right.READ_SHARED)
def market(request: HttpRequest, year: int) -> HttpResponse:
    territories = {row.name: row for row in Territory.objects.current(None).order_by("name")}
    own = territories_of(access_of(request).operators)
    chosen = one_of(request, "territory", {*territories, EVERYWHERE}) or ("" if own else EVERYWHERE)
    names = territories if chosen == EVERYWHERE else [chosen] if chosen else own
    values, rules = _year(year)
    groups: dict[Any, list[Any]] = {}
    for row in coverage(values, year, rules, [territories[name] for name in names]):
        path = link("market_series", year, row.code)
        cells = [(at, with_query(path, zone=at.zone, user_class=row.user_class, month=at.month)) for at in row.months]
        groups.setdefault(PARTS[row.series.part], []).append((row, with_query(path, user_class=row.user_class), cells))
    page = {
        "year": year,
        "months": months_of(year),
        "groups": groups,
        "territories": territories,
        "has_own": bool(own),
        "chosen": chosen,
        "to_verify": second_hand_values(year, confirmed=False).count(),
    }
    return render(request, "market/coverage.html", page)


@guarded(Right.READ_SHARED, post=Right.ADMINISTER)
def market_series(request: HttpRequest, year: int, code: str) -> HttpResponse:
    """Twelve months of one series, zone and class, beside the form that fills a hole."""
    if code not in SERIES:
        raise Http404
    series, territories = SERIES[code], list(Territory.objects.current(None))
    zones, own = zones_of(series, territories), territories_of(access_of(request).operators)
    nearby = zones_of(series, [territory for territory in territories if territory.name in own])
    zone = one_of(request, "zone", zones) or [*nearby, *zones, ""][0]
    usual_class = TYPICAL_METER if series.classes == METER_CLASSES else [*series.classes, ""][0]
    user_class = one_of(request, "user_class", series.classes) or usual_class
    values, rules = _year(year)
    held = {month: values.find(code, month, zone, user_class) for month in months_of(year)}
    holes = [month for month, schedule in held.items() if not usable(schedule, rules)]
    latest = [schedule for schedule in held.values() if schedule][-1:]
    here = link("market_series", year, code, zone=zone, user_class=user_class)
    initial = {
        "zone": zone,
        "user_class": user_class,
        "first_month": month_in(request, year) or next(iter(holes), None),
        "unit": latest[0].unit if latest else None,
    }
    page = {
        "year": year,
        "code": code,
        "name": series_in_words(code),
        "series": series,
        "zones": zones if series.zoning else [],
        "zone": zone,
        "user_class": user_class,
        "months": [(month, schedule, month in holes) for month, schedule in held.items()],
        "holes": holes,
        "here": here,
        "month": initial["first_month"],
    }
    form, back = cast(type[SeriesValueForm], partial(SeriesValueForm, series=code)), way_back(request, here)
    return edit_fact(
        request, form, None, title=code, back=back, initial=initial, template="market/series.html", context=page
    )


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def edit_market_value(request: HttpRequest, year: int, pk: int) -> HttpResponse:
    value = latest_or_404(MarketValue, None, pk)
    newer = MarketValue.objects.current(None).filter(series=value.series, pk__gt=value.pk)
    lead = _("In una parte di questo periodo vale un valore più recente: se correggi questo, torna a valere ovunque.")
    return edit_fact(
        request,
        SeriesValueForm,
        None,
        pk,
        title=_("Correggi %(series)s") % {"series": series_name(value.series)},
        back=way_back(request, link("market_series", year, value.series)),
        template="market/edit.html",
        context={"lead": lead if any(map(value.overlaps, newer)) else _(SERIES[value.series].label)},
    )


@guarded(Right.READ_SHARED, post=Right.ADMINISTER)
def market_confirmations(request: HttpRequest, year: int) -> HttpResponse:
    confirmed = bool(one_of(request, "confirmed", ["1"]))
    ticked = request.POST.get("all", "").split() or request.POST.getlist("value")
    ids, problems = {int(text) for text in ticked if text.isdecimal() and len(text) < 19}, []
    if request.method == "POST":
        try:
            confirm_values(
                ids, author=author_name(request.user), reason=request.POST.get("reason", ""), withdraw=confirmed
            )
        except Refused as refusal:
            lacks_reason = any(problem.code == "reason" for problem in refusal.problems)
            problems = [_("Per revocare una conferma indica il motivo.")] if lacks_reason else [str(refusal)]
        else:
            done = ngettext("Aggiornato %(count)s valore.", "Aggiornati %(count)s valori.", len(ids))
            messages.success(request, done % {"count": len(ids)})
            return redirect(way_back(request, request.get_full_path()))
    page = Paginator(second_hand_values(year, confirmed=confirmed), 200).get_page(request.GET.get("page"))
    schedules = [value.schedule() for value in page]
    compared = dict(MarketConfirmation.objects.current(None).values_list("value_id", "month")) if confirmed else {}
    context = {
        "year": year,
        "confirmed": confirmed,
        "page": page,
        "schedules": schedules,
        "rows": [(schedule, compared.get(schedule.id)) for schedule in schedules],
        "ticked": ids,
        "problems": problems,
    }
    return render(request, "market/confirmations.html", context)
