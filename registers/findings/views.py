from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right, access_of
from registers.documents.retention import year_of
from registers.evidence.attaching import documents
from registers.evidence.subjects import name_subjects, subject_or_404
from registers.findings import operations, queries
from registers.findings.forms import AnswerForm, FindingFilter, FindingForm, ReviewForm
from registers.findings.models import FindingReply
from registers.pages.moments import as_of
from registers.pages.operations import bound, carried_out
from registers.recording import author_name

PAGE_SIZE = 50


@guarded(Right.READ)
def findings(request: HttpRequest, vat: str) -> HttpResponse:
    filters, moment = FindingFilter(request.GET), as_of(request)
    filters.is_valid()
    rows = queries.findings(vat, moment).filter(
        **{name: value for name, value in filters.cleaned_data.items() if value}
    )
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "findings/list.html", {"vat": vat, "filters": filters, "page": page, "as_of": moment})


@guarded(Right.AUDIT, post=Right.AUDIT)
def new_finding(request: HttpRequest, vat: str) -> HttpResponse:
    """About a year with `?year=`, about a value with `?table=&row=`."""
    query = request.GET
    subject = subject_or_404(vat, query["table"], query.get("row", "")) if "table" in query else None
    form = bound(FindingForm, request, initial={"year": year_of(subject) if subject else query.get("year")})
    if written := carried_out(form, operations.write_finding, vat, author=author_name(request.user), subject=subject):
        messages.success(request, _("Rilievo registrato."))
        return redirect(written)
    lead = _("Una volta registrato non si modifica. Per riferirlo a un valore, parti dallo storico di quel valore.")
    if subject:
        lead = _("Riguarda %(kind)s: %(value)s.") % {"kind": subject._meta.verbose_name, "value": subject}
    page = {"form": form, "title": _("Nuovo rilievo"), "lead": lead, "back": reverse("findings", args=[vat])}
    return render(request, "forms/page.html", page)


@guarded(Right.READ)
def finding(request: HttpRequest, vat: str, number: int) -> HttpResponse:
    form = ReviewForm() if access_of(request).may(Right.AUDIT, vat) else AnswerForm()
    return _exchange(request, get_object_or_404(queries.findings(vat, as_of(request)), number=number), form)


@guarded(post=Right.ENTER)
def answer(request: HttpRequest, vat: str, number: int) -> HttpResponse:
    return _reply(request, vat, number, bound(AnswerForm, request), operations.answer_finding)


@guarded(post=Right.AUDIT)
def review(request: HttpRequest, vat: str, number: int) -> HttpResponse:
    operation = operations.close_finding if "close" in request.POST else operations.follow_up_finding
    return _reply(request, vat, number, bound(ReviewForm, request), operation)


def _reply(request: HttpRequest, vat: str, number: int, form: forms.Form, operation: Any) -> HttpResponse:
    found = get_object_or_404(queries.findings(vat), number=number)
    if carried_out(form, operation, found, author=author_name(request.user)):
        messages.success(request, _("Registrato."))
        return redirect(found)
    return _exchange(request, found, form)


def _exchange(request: HttpRequest, found: Any, form: forms.Form) -> HttpResponse:
    moment = as_of(request)
    name_subjects([found])
    replies = list(queries.replies_to(found, moment))
    files = documents(found.operator_id, as_of=moment).filter(
        subject_table=FindingReply.table(), subject_id__in=[reply.pk for reply in replies]
    )
    turns = [(reply, [file for file in files if file.subject_id == reply.pk]) for reply in replies]
    context = {"vat": found.operator_id, "finding": found, "turns": turns, "form": form, "as_of": moment}
    return render(request, "findings/finding.html", context)
