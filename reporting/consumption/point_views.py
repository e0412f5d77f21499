"""The supply points behind a figure, one point's year, and its correction. An address names a point by row."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import number
from registers.invoices.pages.paging import chosen
from registers.invoices.reconciliation.operations import changed_since_seen
from registers.ledger.position import Position
from registers.months import months_of
from registers.pages.editing import latest_or_404
from registers.pages.moments import as_of
from registers.pages.operations import bound, carried_out
from registers.pages.parameters import link, month_in
from registers.points.models import Consumption
from registers.points.operations import with_month, withdraw_points
from registers.recording import Outcome, author_name, record
from registers.refusals import Refused
from reporting.consumption.derivation import Derived, PointMonth, derive
from reporting.consumption.directory import Search
from reporting.consumption.forms import MonthForm, SearchForm
from tariffs.contracts.quantity_words import describe
from tariffs.method.driver_sources import BY_HAND, Sources
from tariffs.results.loading import load_sources

POINTS_A_PAGE = 50


def _search(request: HttpRequest, year: int, form: SearchForm) -> Search:
    place = {name: request.GET.get(name, "") for name in ("network", "category", "contract_type")}
    return Search(**place, month=month_in(request, year), **chosen(form))


@guarded(Right.READ)
def points(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """With a line's cell, contract type and `charge`, each point's share of that line's quantity."""
    position, form = Position.at(vat, as_of(request)), SearchForm(request.GET)
    sources, search, charge = load_sources(position, year), _search(request, year, form), request.GET.get("charge")
    page = Paginator(search.codes(position, year, sources), POINTS_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "vat": vat,
        "year": year,
        "moment": as_of(request),
        "form": form,
        "search": search,
        "kept": {name: text for name, text in request.GET.items() if name not in (*form.fields, "page")},
        "page": page,
        "rows": [_row(found, search, charge) for found in derive(position, year, sources, list(page))],
        "line": _line(sources, search, charge) if sources and charge else None,
    }
    return render(request, "consumption/points.html", context)


def _row(found: Derived, search: Search, charge: str | None) -> dict[str, Any]:
    months = [month for month in found.months if search.month in (None, month.month)]
    return {
        "point": found.point,
        "months": len(months),
        "heat_kwh": sum(month.reading.heat_kwh for month in months),
        "places": list(dict.fromkeys(month.place for month in months)),
        "reading": months[0].reading,
        "share": next((share for share in months[0].shares if share.term.name == charge), None),
    }


def _line(sources: Sources, search: Search, charge: str) -> dict[str, Any]:
    for group in sources.by_cell.get((search.network, search.category, search.month), ()):  # type: ignore[arg-type]
        for total in group.charges if group.contract_type == search.contract_type else ():
            if total.charge == charge:
                term = sources.contracts[group.contract_type].term(charge, group.month)
                return {"group": group, "total": total, "term": term, "words": describe(term)}
    raise Http404


@guarded(post=Right.ENTER)
def withdraw_listed(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """The way out of a file imported with wrong codes. It takes the same filters as the list."""
    position, search = Position.at(vat), _search(request, year, SearchForm(request.GET))
    codes = search.codes(position, year, load_sources(position, year))
    if str(len(codes)) != request.POST.get("count"):
        raise changed_since_seen()
    if not (reason := request.POST.get("reason", "").strip()):
        raise Refused(_("Per annullare dei consumi indica il motivo."))
    withdraw_points(vat, year, codes, search.month, author=author_name(request.user), reason=reason)
    messages.success(request, _("Utenze con consumi annullati: %(count)s.") % {"count": number(len(codes))})
    return redirect("consumption", vat, year)


@guarded(Right.READ)
def point(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    row, position = get_object_or_404(Consumption.objects.of(vat), pk=pk), Position.at(vat, as_of(request))
    sources = load_sources(position, row.year)
    months = [month for found in derive(position, row.year, sources, [row.code]) for month in found.months]
    terms = {share.term: None for month in months for share in month.shares}
    cells = [(*month.place[:2], month.month) for month in months if month.place and month.shares]
    context = {
        "vat": vat,
        "year": row.year,
        "moment": as_of(request),
        "row": row.history().filter(withdrawn=False, entry_id__lte=position.own.pk if position.own else 0).first()
        or row,
        "months": months,
        **_by_charge(months),
        "heat_kwh": sum(month.reading.heat_kwh for month in months),
        "lacking": [month for month in months_of(row.year) if all(own.month != month for own in months)],
        "waits": any(month.place is None for month in months),
        "by_hand": sources and any(sources.source(cell) == BY_HAND for cell in cells),
        "terms": [(term, describe(term)) for term in terms],
    }
    return render(request, "consumption/point.html", context)


def _by_charge(months: list[PointMonth]) -> dict[str, Any]:
    """A column for each charge that the point has in any month."""
    charges = {share.term.name: share.unit for month in months for share in month.shares}
    table = []
    for month in months:
        shares = {share.term.name: share for share in month.shares}
        before = dict.fromkeys(share.before_kwh for share in month.shares if share.before_kwh is not None)
        table.append((month, list(before), [shares.get(name) for name in charges]))
    return {"charges": charges, "table": table, "running": any(before for _month, before, _shares in table)}


@guarded(Right.ENTER, post=Right.ENTER)
def point_month(request: HttpRequest, vat: str, year: int, pk: int | None = None) -> HttpResponse:
    """Adds a point's month or, with `pk`, corrects or removes one."""
    stored = None if pk is None else latest_or_404(Consumption, vat, pk)
    month = month_in(request, stored.year if stored else year)
    if stored and not month:
        raise Http404
    figures = next((own for own in stored.monthly() if own["month"] == month), {}) if stored else {}
    initial = {"code": stored and stored.code, "month": month, "seen": stored and stored.pk, **figures}
    form = bound(MonthForm, request, initial=initial)
    form.fields["code"].disabled = form.fields["month"].disabled = bool(stored)

    def save(*, reason: str, seen: int | None, **row: Any) -> Outcome:
        removed = stored and figures and "withdraw" in request.POST
        fact = stored.without(row["month"]) if stored and removed else with_month(vat, row, stored)
        fact.seen = seen
        return record([fact], author=author_name(request.user), reason=reason)

    if outcome := carried_out(form, save):
        messages.success(request, _("Registrato.") if outcome.entries else _("Nulla è cambiato."))
        for question in outcome.questions():
            messages.warning(request, str(question.doubt))
        change = outcome.changes[0]
        return redirect("consumption_point", vat, change.fact.pk or change.before.pk)
    back = link("consumption_point", vat, stored.pk) if stored else link("consumption", vat, year)
    title = _("Consumi di un’utenza in un mese")
    return render(request, "forms/page.html", {"form": form, "title": title, "back": back, "can_withdraw": figures})
