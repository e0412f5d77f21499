from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right, access_of
from registers.doubts.doubt import Doubted
from registers.formats import number
from registers.pages.forms import show_problems
from registers.pages.parameters import way_back, with_query
from registers.pages.questions import asked, ticked
from registers.recording import author_name, record
from registers.refusals import Problem, Refused
from tariffs.imports import blanks, staging
from tariffs.imports.catalogue import tables
from tariffs.imports.download import is_on
from tariffs.imports.forms import ConfirmForm, FilesForm, PelletSurveyForm
from tariffs.imports.models import StagedImport
from tariffs.imports.pellet import survey_value
from tariffs.imports.preview import preview_import

_BLANKS = {"xlsx": blanks.blank_xlsx, "csv": blanks.blank_csv}


@guarded(Right.ENTER, post=Right.ENTER)
def imports(request: HttpRequest, vat: str) -> HttpResponse:
    return _drop_page(request, vat)


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def shared_imports(request: HttpRequest) -> HttpResponse:
    return _drop_page(request, None)


@guarded(Right.ENTER, post=Right.ENTER)
def import_preview(request: HttpRequest, vat: str, pk: UUID) -> HttpResponse:
    return _preview_page(request, get_object_or_404(StagedImport, operator=vat, pk=pk))


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def shared_import_preview(request: HttpRequest, pk: UUID) -> HttpResponse:
    return _preview_page(request, get_object_or_404(StagedImport, operator=None, pk=pk))


@guarded(Right.READ_SHARED)
def import_template(request: HttpRequest, table: str, format: str) -> HttpResponseBase:
    if table not in tables() or format not in _BLANKS:
        raise Http404
    return download(request, _BLANKS[format](tables()[table]), f"{table}.{format}", None)


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def pellet_survey(request: HttpRequest) -> HttpResponse:
    form = PelletSurveyForm(request.POST if request.method == "POST" else None, initial=request.GET.dict())
    question = None
    if form.is_valid():
        data = form.cleaned_data
        try:
            figures = (data["first_month"], data["last_month"], data["price"])
            value = survey_value(*figures, with_vat=data["with_vat"], vat_percent=data["vat_percent"])
            record([value], author=author_name(request.user), reason=data["reason"], agreed=ticked(request))
        except Doubted as doubted:
            question = asked(doubted.questions)
        except Refused as refusal:
            show_problems(form, refusal.problems)
        else:
            price = number(value.schedule().brackets[0].value, 2)
            messages.success(request, _("Prezzo del pellet registrato: %(price)s €/t, IVA esclusa.") % {"price": price})
            return redirect("shared_imports")
    page = {
        "form": form,
        "title": _("Rilevazione AIEL del pellet"),
        "lead": _("Il prezzo di riferimento per le reti in aree non metanizzate."),
        "back": reverse("shared_imports"),
        "asked": question,
    }
    return render(request, "forms/page.html", page)


def _list_url(vat: str | None) -> str:
    return reverse("imports", args=[vat]) if vat else reverse("shared_imports")


def _preview_url(staged: StagedImport) -> str:
    if staged.operator_id:
        return reverse("import_preview", args=[staged.operator_id, staged.pk])
    return reverse("shared_import_preview", args=[staged.pk])


def _drop_page(request: HttpRequest, vat: str | None) -> HttpResponse:
    form = FilesForm(request.POST, request.FILES) if request.method == "POST" else FilesForm()
    if form.is_valid():
        uploads, mark = form.cleaned_data["uploads"], form.cleaned_data["decimal_mark"]
        staged = staging.stage(uploads, vat, author=author_name(request.user), decimal_mark=mark)
        return redirect(with_query(_preview_url(staged), next=way_back(request, "")))
    page = Paginator(StagedImport.objects.filter(operator=vat), 10).get_page(request.GET.get("page"))
    context = {
        "form": form,
        "vat": vat,
        "page": page,
        "recent": [(staged, _preview_url(staged)) for staged in page],
        "tables": [table for table in tables().values() if table.shared == (vat is None)],
        "downloading": is_on(),
    }
    return render(request, "imports/drop.html", context)


def _preview_page(request: HttpRequest, staged: StagedImport) -> HttpResponse:
    back = way_back(request, _list_url(staged.operator_id))
    if staged.status == StagedImport.Status.WAITING and "discard" in request.POST:
        staging.discard(staged)
        messages.info(request, _("Importazione scartata: nulla è stato registrato."))
        return redirect(back)
    if staged.status != StagedImport.Status.WAITING:
        messages.info(request, _("Questa importazione è già stata confermata o scartata."))
        return redirect(back)
    sent = ConfirmForm(request.POST if request.method == "POST" else None)
    refusals: list[Problem] = []
    if sent.is_valid():
        try:
            answers = {**sent.cleaned_data, "agreed": ticked(request)}
            result = staging.confirm(staged, access_of(request), author=author_name(request.user), **answers)
        except Doubted:
            refusals = [
                Problem(_("Nulla è stato registrato: correggi il file, o conferma qui sotto le cifre insolite."))
            ]
        except Refused as refusal:
            refusals = refusal.problems
        else:
            messages.success(request, f"{_('Importazione conclusa.')} {'; '.join(staged.summary.splitlines())}")
            return redirect("invoices", staged.operator_id) if result.jobs else redirect(back)
        if refusals[0].code == "closed":
            return redirect(_preview_url(staged))
    preview = preview_import(staging.order_of(staged, access_of(request)))
    form = ConfirmForm(initial={"previewed": preview.result.fingerprint})
    if sent.is_bound:
        form = ConfirmForm({**form.initial, "reason": request.POST.get("reason", "")})
        show_problems(form, _worth_adding(refusals, preview.result.problems))
    form.fields["reason"].required = not sent.is_bound and bool(preview.result.outcome.corrections())
    page = {"staged": staged, "preview": preview, "form": form, "back": back, "asked": asked(preview.result.questions)}
    return render(request, "imports/preview.html", page)


def _worth_adding(refusals: list[Problem], shown: list[Problem]) -> list[Problem]:
    """The preview lists its own problems, and a missing reason is said once."""
    if any(problem.code == "reason" for problem in refusals):
        return [Problem(_("Cambiano valori già registrati: indica il motivo."), field="reason")]
    return [] if shown else refusals
