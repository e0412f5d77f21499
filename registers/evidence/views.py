from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right, access_of
from registers.documents.models import Attachment
from registers.documents.retention import kept_until, retention_dates
from registers.evidence import attaching
from registers.evidence.forms import AttachForm, AttachToYearForm, DocumentFilter, WithdrawForm
from registers.evidence.serving import serve
from registers.evidence.subjects import name_subjects, subject_or_404
from registers.ledger.models import Fact
from registers.pages.editing import latest_or_404
from registers.pages.moments import as_of
from registers.pages.operations import bound, carried_out
from registers.recording import author_name
from registers.templatetags.figures import history_url

PAGE_SIZE = 50


@guarded(Right.READ)
def documents(request: HttpRequest, vat: str) -> HttpResponse:
    filters, moment = DocumentFilter(request.GET), as_of(request)
    filters.is_valid()
    year = filters.cleaned_data.get("year")
    rows = attaching.documents(vat, year, moment)
    if text := filters.cleaned_data.get("text"):
        rows = rows.filter(Q(name__icontains=text) | Q(note__icontains=text) | Q(sha256__startswith=text.lower()))
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    name_subjects(page)
    dates = retention_dates(vat, moment)
    # A document of no single year may support any of them.
    kept = [
        (row, dates.get(row.year or 0) or max([kept_until(row.entry.recorded_at), *dates.values()])) for row in page
    ]
    context = {"vat": vat, "filters": filters, "year": year, "page": page, "rows": kept, "as_of": moment}
    return render(request, "documents/list.html", {**context, "retention": sorted(dates.items())})


@guarded(Right.READ)
def document(request: HttpRequest, vat: str, sha256: str) -> HttpResponseBase:
    return serve(request, vat, sha256)


@guarded(Right.READ_SHARED)
def shared_document(request: HttpRequest, sha256: str) -> HttpResponseBase:
    return serve(request, None, sha256)


def evidence_panel(request: HttpRequest, fact: Fact) -> dict[str, Any]:
    """The context of `documents/panel.html`: a fact's documents, and the form for one more."""
    vat, access = fact.operator_id, access_of(request)
    panel: dict[str, Any] = {"attachments": list(attaching.attachments_of(fact, as_of(request)))}
    if access.may(Right.ENTER if vat else Right.ADMINISTER, vat):
        row = [fact.table(), fact.pk]
        action = reverse("attach", args=[vat, *row]) if vat else reverse("shared_attach", args=row)
        panel |= {"form": AttachForm(), "action": action}
    if vat and access.may(Right.AUDIT, vat):
        panel["finding_url"] = reverse("new_finding", args=[vat], query={"table": fact.table(), "row": fact.pk})
    return {"evidence": panel}


@guarded(Right.ENTER, post=Right.ENTER)
def attach_to_year(request: HttpRequest, vat: str) -> HttpResponse:
    form = bound(AttachToYearForm, request, initial={"year": request.GET.get("year")})
    lead = _("Per allegarlo a un singolo valore, apri lo storico di quel valore.")
    return _attach(request, form, vat, None, reverse("documents", args=[vat]), lead)


def _attach_to_value(request: HttpRequest, table: str, pk: int, vat: str | None = None) -> HttpResponse:
    fact = subject_or_404(vat, table, pk)
    return _attach(request, bound(AttachForm, request), vat, fact, history_url(fact), str(fact))


def _attach(
    request: HttpRequest, form: AttachForm, vat: str | None, subject: Fact | None, back: str, lead: str
) -> HttpResponse:
    author = author_name(request.user)
    if carried_out(form, lambda file, **about: attaching.attach(vat, file, author=author, subject=subject, **about)):
        messages.success(request, _("Documento allegato."))
        return redirect(back)
    page = {"form": form, "title": _("Allega un documento"), "lead": lead, "submit": _("Allega"), "back": back}
    return render(request, "forms/page.html", page)


def _withdraw(request: HttpRequest, pk: int, vat: str | None = None) -> HttpResponse:
    attachment, form = latest_or_404(Attachment, vat, pk), bound(WithdrawForm, request)
    back = reverse("documents", args=[vat]) if vat else history_url(attachment)
    if carried_out(form, attaching.withdraw, attachment, author=author_name(request.user)):
        messages.success(request, _("Documento tolto dall’elenco."))
        return redirect(back)
    title = _("Togli %(name)s") % {"name": attachment.name}
    lead = _("Sparisce dagli elenchi, ma resta conservato e visibile nello storico.")
    page = {"form": form, "title": title, "lead": lead, "submit": _("Togli"), "back": back}
    return render(request, "forms/page.html", page)


attach = guarded(Right.ENTER, post=Right.ENTER)(_attach_to_value)
shared_attach = guarded(Right.ADMINISTER, post=Right.ADMINISTER)(_attach_to_value)
withdraw = guarded(Right.ENTER, post=Right.ENTER)(_withdraw)
shared_withdraw = guarded(Right.ADMINISTER, post=Right.ADMINISTER)(_withdraw)
