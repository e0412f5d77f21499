"""The invoices themselves: list, readable view, original file, decision and sample."""

import secrets
from collections import defaultdict
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from registers.invoices.allocation.allocator import SUMMARY_GAP, WHOLE_DOCUMENT
from registers.invoices.allocation.links import references
from registers.invoices.allocation.models import Share
from registers.invoices.allocation.notices import notices_about
from registers.invoices.allocation.standing import lasting_exclusion
from registers.invoices.allocation.tracing import Traced, outcomes_of, traced
from registers.invoices.issued.models import Invoice, InvoiceDecision, LineDecision
from registers.invoices.mapping.models import LineRule, PointRule
from registers.invoices.pages.paging import chosen, page_of
from registers.invoices.reading.documents import cents
from registers.invoices.storing import queries
from registers.invoices.storing.decisions import cancelled_by, decide, family_of
from registers.invoices.storing.models import ImportJob
from registers.invoices.storing.originals import original, original_name
from registers.months import FIRST_YEAR, LAST_YEAR
from registers.pages.fields import NumberField
from registers.pages.moments import as_of
from registers.recording import author_name
from registers.refusals import Refused

MAX_SAMPLE = 500


class _YearForm(forms.Form):
    year = forms.IntegerField(
        label=gettext_lazy("Anno di emissione"),
        required=False,
        min_value=FIRST_YEAR,
        max_value=LAST_YEAR,
        widget=forms.Select,
    )

    def __init__(self, request: HttpRequest, years: list[int], **defaults: object) -> None:
        super().__init__({"year": years[0] if years else "", **defaults, **request.GET.dict()})
        self.fields["year"].widget.choices = [(year, str(year)) for year in years]


class SearchFields(forms.Form):
    number = forms.CharField(label=gettext_lazy("Numero"), required=False, max_length=60)
    customer = forms.CharField(label=gettext_lazy("Cliente"), required=False, max_length=100)
    point = forms.CharField(label=gettext_lazy("Utenza"), required=False, max_length=100)
    amount = NumberField(label=gettext_lazy("Importo (€)"), required=False)


class _Search(_YearForm, SearchFields):
    def __init__(self, request: HttpRequest, years: list[int]) -> None:
        super().__init__(request, years)
        self.fields["year"].widget.choices = [*self.fields["year"].widget.choices, ("", _("Tutti"))]


class _Draw(_YearForm):
    size = forms.IntegerField(label=gettext_lazy("Quante fatture"), min_value=1, max_value=MAX_SAMPLE)
    seed = forms.CharField(label=gettext_lazy("Seme"), max_length=60)


def _with_outcomes(rows: list[Invoice]) -> list[tuple[Invoice, dict[str, Any]]]:
    outcomes = outcomes_of(rows)
    return [(row, outcomes.get(row.pk, {})) for row in rows]


@guarded(Right.READ)
def invoices(request: HttpRequest, vat: str) -> HttpResponse:
    years = queries.years_invoiced(vat)
    form = _Search(request, years)
    wanted = chosen(form)
    doubtful = queries.signs_in_doubt(vat)
    found = doubtful if "signs" in request.GET else queries.search(vat, **wanted)
    page = page_of(request, found)
    recent = ImportJob.objects.filter(operator=vat).order_by("-id")
    context = {
        "form": form,
        "page": page,
        "rows": _with_outcomes(list(page)),
        "years": years,
        "year": wanted.get("year"),
        "doubtful": doubtful.count(),
    }
    jobs = {"running": list(recent.filter(finished_at=None)[:10]), "last_job": recent.first()}
    return render(request, "invoices/list.html", {"vat": vat, "tab": "list", **context, **jobs})


@guarded(Right.READ)
def invoice(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    row = get_object_or_404(Invoice.objects.of(vat).select_related("entry"), pk=pk)
    fates: dict[int, list[Traced]] = defaultdict(list)
    for fate in sorted(traced(Share.objects.filter(invoice=row)), key=lambda fate: fate.bucket.month):
        fates[fate.part.position].append(fate)
    lines_eur = sum(cents(line.amount) for line in row.document.lines)
    family = family_of(row)
    bill = next(bill for bill in family.bills if bill.invoice == row)
    decided = {decision.position for decision in LineDecision.objects.current(vat).filter(invoice=row)}
    context = {
        "vat": vat,
        "invoice": row,
        "document": row.document,
        "lines": [
            (line, fates.get(at, []), at in bill.energy, at in decided) for at, line in enumerate(row.document.lines)
        ],
        "whole": fates.get(WHOLE_DOCUMENT, []),
        "gap_fates": fates.get(SUMMARY_GAP, []),
        "lines_eur": lines_eur,
        "gap_eur": row.amount_eur - lines_eur,
        "is_copy": not (fates or row.cancels),
        "cancellations": family.cancellations,
        "cancelled": _with_outcomes(cancelled_by(row)) if row.cancels else [],
        "others": _with_outcomes([other for other in family.rows if other.pk != row.pk]),
        "twin": family.twin,
        "links": sorted({named.number for named in references(bill.invoice) if named.declared}),
        "art73": bill.invoice.extras.art73,
        "notices": notices_about(row),
        "decision": InvoiceDecision.objects.current(vat).filter(invoice=row).select_related("entry").first(),
        "decidable": not (row.cancels or lasting_exclusion(row, bill.rulebook.sellers)),
        "tables": {"line_rule": LineRule.table(), "point_rule": PointRule.table()},
    }
    return render(request, "invoices/invoice.html", context)


@guarded(Right.READ)
def original_file(request: HttpRequest, vat: str, pk: int) -> HttpResponseBase:
    row = get_object_or_404(Invoice.objects.of(vat), pk=pk)
    return download(request, original(row), original_name(f"{row.type}_{row.year}_{row.number}", row.file_name), vat)


@guarded(post=Right.ENTER)
def decision(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    row = get_object_or_404(Invoice.objects.of(vat), pk=pk)
    try:
        decide(row, "count" in request.POST, author=author_name(request.user), reason=request.POST.get("reason", ""))
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("Decisione registrata."))
    return redirect("invoice", vat, pk)


@guarded(Right.READ)
def sample(request: HttpRequest, vat: str) -> HttpResponse:
    """The address of a draw holds its seed and its moment, so it gives the same invoices whatever is imported later."""
    years = queries.years_invoiced(vat)
    form = _Draw(request, years, size=25, seed=secrets.token_hex(4))
    context: dict[str, Any] = {"vat": vat, "tab": "sample", "form": form, "years": years}
    if "seed" in request.GET and form.is_valid() and form.cleaned_data["year"]:
        draw, moment = form.cleaned_data, as_of(request)
        if moment is None:
            query = request.GET.copy()
            query["as_of"] = timezone.now().isoformat()
            return redirect(f"{request.path}?{query.urlencode()}")
        drawn = queries.sample(vat, draw["year"], draw["seed"], draw["size"], moment)
        size = queries.population(vat, draw["year"], moment).count()
        context |= {"rows": _with_outcomes(drawn), "draw": draw, "moment": moment, "population": size}
    return render(request, "invoices/sample.html", context)
