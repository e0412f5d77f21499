"""The saved choices of columns, and a way to make one for a billing export before importing it."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.files.store import Upload
from registers.imports.cells import MAX_FILE_BYTES
from registers.imports.forms import examples_in, mapping_form, recognised
from registers.imports.models import INVOICE_LINES, ColumnMapping
from registers.imports.sheets import read_sheets
from registers.pages.editing import edit_fact, latest_or_404
from registers.pages.forms import show_problems
from registers.refusals import Refused

_SESSION_KEY = "billing_headings"


def headings_of(upload: Upload) -> dict[str, str]:
    """Each with a value under it."""
    return examples_in(max(read_sheets(upload), key=lambda sheet: (not sheet.hidden, len(sheet.top))))


class _SampleForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Un’esportazione del gestionale"),
        help_text=gettext_lazy(
            "CSV, XLSX, XLS o ODS, con una riga per ogni riga di fattura. Ora se ne legge solo l’intestazione."
        ),
    )


@guarded(Right.ENTER, post=Right.ENTER)
def sample_export(request: HttpRequest, vat: str) -> HttpResponse:
    form = _SampleForm(request.POST, request.FILES) if request.method == "POST" else _SampleForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            request.session[_SESSION_KEY] = headings_of(Upload(file.name, file.read(MAX_FILE_BYTES + 1)))
        except Refused as refusal:
            show_problems(form, refusal.problems)
        else:
            return redirect("invoice_column_mapping", vat)
    page = {"title": _("Nuovo tracciato del gestionale"), "back": reverse("invoice_rules", args=[vat])}
    return render(request, "forms/page.html", {"form": form, "submit": _("Leggi le colonne"), **page})


@guarded(Right.ENTER, post=Right.ENTER)
def column_mapping(request: HttpRequest, vat: str, pk: int | None = None) -> HttpResponse:
    examples = request.session.get(_SESSION_KEY, {}) if pk is None else {}
    if pk is None and not examples:
        return redirect("invoice_columns", vat)
    table = ColumnMapping.catalogue().get(INVOICE_LINES if pk is None else latest_or_404(ColumnMapping, vat, pk).holds)
    lead = _("Scegli dove sta ogni dato. Poi importa il file, e quelli futuri, dalla pagina Importa file.")
    return edit_fact(
        request,
        mapping_form(table, examples, recognised(table, examples) if table else {}),
        vat,
        pk,
        title=_("Tracciato del gestionale"),
        back=reverse("invoice_rules", args=[vat]),
        template="imports/columns.html",
        context={"lead": lead, "table": table},
    )
