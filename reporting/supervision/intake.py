"""The regulator's pages for returns that come from other installations."""

from django import forms
from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from registers.evidence.forms import UploadsField
from registers.pages.operations import bound, carried_out
from registers.recording import author_name
from reporting.returns import expected as expected_list
from reporting.returns.models import ReceivedReturn
from reporting.returns.opening import open_return
from reporting.returns.queries import outdated, received_returns
from reporting.returns.receiving import as_kept, assess_again, receive_all, stored_file
from reporting.seals.models import FORMATS

RECEIVED_FORMATS = ("zip", "signed", *FORMATS)


class DropForm(forms.Form):
    uploads = UploadsField(label=gettext_lazy("Oppure sceglili"), allow_empty_file=True)


class ExpectedForm(forms.Form):
    text = forms.CharField(
        label=gettext_lazy("Un esercente per riga"),
        required=False,
        max_length=500_000,
        widget=forms.Textarea(attrs={"rows": 14}),
        help_text=gettext_lazy(
            "Partita IVA; ragione sociale; e, se serve, primo anno; ultimo anno. Puoi incollare le colonne da Excel."
        ),
    )


@guarded(Right.SUPERVISE, post=Right.SUPERVISE)
def drop(request: HttpRequest, year: int) -> HttpResponse:
    """`year` is only where the page leads back to: each file names its own."""
    form, rows = bound(DropForm, request), []
    if form.is_valid():
        rows = as_kept(list(receive_all(form.cleaned_data["uploads"], author=author_name(request.user))))
    return render(request, "supervision/drop.html", {"year": year, "form": form, "rows": rows})


@guarded(post=Right.SUPERVISE)
def assess(request: HttpRequest, year: int) -> HttpResponse:
    assess_again(outdated(year), author=author_name(request.user))
    messages.success(request, _("Le comunicazioni ricevute sono ricalcolate con le regole e i valori di oggi."))
    return redirect("filings", year)


@guarded(Right.SUPERVISE, post=Right.SUPERVISE)
def expected(request: HttpRequest, year: int) -> HttpResponse:
    def save(text: str) -> None:
        expected_list.set_expected(expected_list.from_text(text), author=author_name(request.user))

    form = bound(
        ExpectedForm, request, initial={"text": expected_list.as_text(expected_list.expected_filers().values())}
    )
    if carried_out(form, save):
        messages.success(request, _("Registrato."))
        return redirect("filings", year)
    page = {
        "form": form,
        "title": _("Esercenti attesi"),
        "lead": _("Chi tiene il registro altrove e deve mandare la comunicazione: finché non arriva, risulta attesa."),
        "back": reverse("filings", args=[year]),
    }
    return render(request, "forms/page.html", page)


@guarded(Right.SUPERVISE)
def received(request: HttpRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(ReceivedReturn, pk=pk)
    siblings = received_returns(filer=file.filer, year=file.year)[file.filer, file.year]
    page = {
        "year": file.year,
        "received": next(one for one in siblings if one.file == file),
        "figures": file.figures,
        "others": [other for other in siblings if other.file != file],
        "outdated": outdated(file.year).filter(pk=pk).exists(),
        "content": open_return(stored_file(file)).content,
        "formats": FORMATS,
    }
    return render(request, "supervision/received.html", page)


@guarded(Right.SUPERVISE)
def received_file(request: HttpRequest, pk: int, format: str) -> FileResponse:
    """Under our own names: the sender's could pass a program off as a document."""
    file = get_object_or_404(ReceivedReturn, pk=pk)
    kept, name = stored_file(file), file.figures.file_name
    if format == "zip":
        return download(request, kept.open(), name(format), None)
    opened = open_return(kept)
    if format in FORMATS:
        return download(request, opened.sealed(format), name(format), None)
    if format == "signed" and (signed := opened.signed):
        return download(request, signed, name("firmata.pdf" if signed.startswith(b"%PDF") else "pdf.p7m"), None)
    raise Http404
