"""Each page serves an operator's register or, with no `vat`, the installation's shared values."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from registers.evidence.views import evidence_panel
from registers.ledger.models import Entry, Fact, fact_models
from reporting.history import queries
from reporting.history.effects import effect_of, known_effects
from reporting.history.forms import AccessFilter, LogFilter

PAGE_SIZE = 40


def entry_url(vat: str | None, entry: Entry) -> str:
    return reverse("entry", args=[vat, entry.pk]) if vat else reverse("shared_entry", args=[entry.pk])


def log_rows(vat: str | None, entries: list[Entry]) -> list[dict[str, Any]]:
    """For `history/entries.html`."""
    effects = known_effects(vat, entries) if vat else {}
    return [
        {"entry": row, "url": entry_url(vat, row), "contents": queries.contents(row), "moves": effects.get(row.pk)}
        for row in entries
    ]


def log(request: HttpRequest, vat: str | None = None) -> HttpResponse:
    form = LogFilter(request.GET)
    entries = queries.entries_seen_by(vat)
    entries = queries.filter_entries(entries, **form.cleaned_data) if form.is_valid() else entries.none()
    page = Paginator(entries, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(
        request, "history/log.html", {"vat": vat, "form": form, "page": page, "rows": log_rows(vat, list(page))}
    )


def access_log(request: HttpRequest, vat: str | None = None) -> HttpResponse:
    form = AccessFilter(request.GET)
    events = queries.access_events(vat)
    events = queries.filter_events(events, **form.cleaned_data) if form.is_valid() else events.none()
    page = Paginator(events, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "history/access_log.html", {"vat": vat, "form": form, "page": page})


def entry(request: HttpRequest, pk: int, vat: str | None = None) -> HttpResponse:
    found = get_object_or_404(queries.entries_seen_by(vat), pk=pk)
    contents = queries.contents(found)
    table = request.GET["table"] if request.GET.get("table") in found.content else contents[0][0]
    rows = fact_models()[table].objects.filter(entry=found).select_related("entry").order_by("id")
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {**log_rows(vat, [found])[0], "vat": vat, "table": table, "page": page}
    context["just_before"] = found.just_before
    return render(request, "history/entry.html", {**context, "revisions": queries.with_previous(list(page))})


def effect(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    found = get_object_or_404(queries.entries_seen_by(vat), pk=pk)
    return render(request, "history/effect.html", {"vat": vat, "entry": found, "moves": effect_of(vat, found)})


def history(request: HttpRequest, table: str, pk: int, vat: str | None = None) -> HttpResponse:
    if table not in fact_models():
        raise Http404
    fact: Fact = get_object_or_404(fact_models()[table].objects.of(vat), pk=pk)
    page = Paginator(queries.revisions_of(fact), PAGE_SIZE).get_page(request.GET.get("page"))
    rows = zip(page, log_rows(vat, [revision.fact.entry for revision in page]), strict=True)
    context = {"vat": vat, "fact": fact, "kind": fact._meta.verbose_name, "page": page, "rows": list(rows)}
    return render(request, "history/history.html", {**context, **evidence_panel(request, fact)})
