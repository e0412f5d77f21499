"""A year's reconciliation, and the lines behind each of its figures."""

from collections import Counter
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import month_name
from registers.invoices.allocation.models import Bucket, Flag, Outcome, Reason
from registers.invoices.allocation.notices import unmatched
from registers.invoices.allocation.tracing import SharesIn, traced
from registers.invoices.coverage import coverage
from registers.invoices.pages.paging import chosen, page_of
from registers.invoices.reconciliation import operations
from registers.invoices.reconciliation.bridge import bridge
from registers.invoices.reconciliation.cells import State, buckets_of, cells_of, is_updating, kept_cells
from registers.masterdata.models import Category, Network
from registers.months import iso_month, months_of
from registers.pages.fields import MonthField
from registers.pages.forms import code_choices
from registers.recording import author_name
from registers.refusals import Refused

_CELL = ("network", "category", "month")


class _Filter(forms.Form):
    network = forms.CharField(label=gettext_lazy("Rete"), required=False, widget=forms.Select)
    category = forms.CharField(label=gettext_lazy("Categoria"), required=False, widget=forms.Select)
    month = MonthField(label=gettext_lazy("Mese"), required=False, widget=forms.Select)
    state = forms.ChoiceField(
        label=gettext_lazy("Stato"), required=False, choices=[("", gettext_lazy("Tutti")), *State.choices]
    )
    reason = forms.ChoiceField(label=gettext_lazy("Motivo"), required=False, choices=Reason, widget=forms.HiddenInput)

    def offer(self, vat: str, year: int) -> None:
        self.fields["network"].widget.choices = [("", _("Tutte")), *code_choices(Network, vat)]
        self.fields["category"].widget.choices = [("", _("Tutte")), *code_choices(Category, vat)]
        months = [(iso_month(month), month_name(month)) for month in months_of(year)]
        self.fields["month"].widget.choices = [("", _("Tutti")), *months]


def _cell_key(form: _Filter) -> dict[str, Any]:
    return {name: value for name, value in chosen(form).items() if name in _CELL}


@guarded(Right.READ)
def reconciliation(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    form = _Filter(request.GET)
    form.offer(vat, year)
    only, state, all_cells = _cell_key(form), chosen(form).get("state"), kept_cells(vat, year)
    cells = all_cells
    for name, value in only.items():
        cells = [cell for cell in cells if getattr(cell, name) == value]
    takeable = operations.to_take(cells) if state in (None, State.DIFFERENT) else []
    context = {
        "form": form,
        "coverage": coverage(vat, year, all_cells),
        "bridge": bridge(vat, year, all_cells),
        "flags": Flag.objects.filter(operator=vat, month__year=year).count(),
        "notices": len(unmatched(vat)),
        "page": page_of(request, [cell for cell in cells if cell.state == state] if state else cells, 60),
        "takeable": Counter("changed" if cell.volume_id else "new" for cell in takeable),
        "seen": operations.fingerprint(cells) if takeable else "",
    }
    return render(request, "invoices/reconciliation.html", {"vat": vat, "year": year, **context})


def _lines_page(request: HttpRequest, vat: str, buckets: QuerySet[Bucket], **context: Any) -> HttpResponse:
    page = page_of(request, SharesIn(buckets), 25)
    totals = buckets.aggregate(amount_eur=Sum("amount_eur"), heat_kwh=Sum("heat_kwh"), lines=Sum("lines"))
    context |= {"page": page, "rows": traced(page), "totals": totals, "updating": is_updating(vat)}
    return render(request, "invoices/lines.html", {"vat": vat, **context})


@guarded(Right.READ)
def lines(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    """The allocated lines, or with `?reason=` those excluded or waiting for it."""
    form = _Filter(request.GET)
    only, reason = _cell_key(form), chosen(form).get("reason", "")
    cells = cells_of(vat, year, **only) if len(only) == len(_CELL) and not reason else []
    return _lines_page(
        request,
        vat,
        buckets_of(vat, year).filter(reason=reason, **only),
        year=year,
        only=only,
        reason=reason and Reason(reason),
        cell=cells[0] if cells else None,
        seen=operations.fingerprint(cells),
    )


@guarded(Right.READ)
def group_lines(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    waiting = Bucket.objects.filter(operator=vat, outcome=Outcome.WAITING)
    bucket = get_object_or_404(waiting, pk=pk)
    alike = waiting.filter(reason=bucket.reason, likeness=bucket.likeness)
    return _lines_page(request, vat, alike, reason=Reason(bucket.reason))


def _back(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    route = "invoice_lines" if "from_lines" in request.POST else "reconciliation"
    return redirect(f"{reverse(route, args=[vat, year])}?{request.GET.urlencode()}")


@guarded(post=Right.ENTER)
def take(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    only, data = _cell_key(_Filter(request.GET)), request.POST
    try:
        outcome = operations.take_invoiced(
            vat,
            year,
            author=author_name(request.user),
            reason=data.get("reason", ""),
            seen=data.get("seen", "?"),
            **only,
        )
    except Refused as refusal:
        messages.error(request, " ".join(dict.fromkeys(problem.message for problem in refusal.problems[:3])))
    else:
        count = len(outcome.changes)
        done = ngettext(
            "%(count)s cella ha ora le cifre fatturate.", "%(count)s celle hanno ora le cifre fatturate.", count
        )
        messages.success(request, done % {"count": count})
    return _back(request, vat, year)


@guarded(post=Right.ENTER)
def explain(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    only, data = _cell_key(_Filter(request.GET)), request.POST
    try:
        operations.explain(
            vat, year, data.get("note", ""), author=author_name(request.user), seen=data.get("seen", "?"), **only
        )
    except Refused as refusal:
        messages.error(request, " ".join(problem.message for problem in refusal.problems))
    else:
        messages.success(request, _("Spiegazione registrata."))
    return _back(request, vat, year)
