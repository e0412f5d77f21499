"""Matches a billing export's headings to our columns, once: later files with those headings are read by themselves."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.documents.store import Upload
from registers.imports.cells import MAX_FILE_BYTES, cell_at, label_key, shown
from registers.imports.sheets import read_sheets
from registers.invoices.storing.billing import COLUMNS
from registers.invoices.storing.models import ColumnMapping
from registers.ledger.models import Fact
from registers.pages.editing import edit_fact
from registers.pages.forms import FactForm, show_problems
from registers.refusals import Refused

_SESSION_KEY = "billing_headings"
_MOST_HEADINGS = 200


def headings_of(upload: Upload) -> dict[str, str]:
    """Each with the value under it. The header is taken to be the first of the rows with most text."""
    sheet = max(read_sheets(upload), key=lambda sheet: (not sheet.hidden, len(sheet.top)))
    rows = [cells for _number, cells in sheet.top]
    index = max(range(len(rows)), key=lambda at: sum(isinstance(cell, str) and cell != "" for cell in rows[at]))
    below = rows[index + 1] if index + 1 < len(rows) else []
    cells = enumerate(rows[index][:_MOST_HEADINGS])
    return {cell[:300]: shown(cell_at(below, at)) for at, cell in cells if isinstance(cell, str) and label_key(cell)}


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


def _mapping_form(examples: dict[str, str]) -> type[FactForm]:
    class MappingForm(FactForm):
        class Meta(FactForm.Meta):
            model = ColumnMapping
            fields = ["name", "decimal_mark"]

        def __init__(self, *args: Any, **options: Any) -> None:
            super().__init__(*args, **options)
            mapped = self.initial["headings"] if self.stored else {}
            offered = {**dict.fromkeys(mapped.values(), ""), **examples}
            choices = [("", "—"), *((text, f"{text} ({value})" if value else text) for text, value in offered.items())]
            for column in COLUMNS:
                keys = set(map(label_key, column.names()))
                alike = None if mapped else next((text for text in offered if label_key(text) in keys), None)
                self.fields[column.name] = forms.ChoiceField(
                    label=str(column.about).removesuffix("."),
                    choices=choices,
                    required=column.required,
                    initial=mapped.get(column.name, alike),
                )
            self.order_fields(["name", *(column.name for column in COLUMNS)])

        def facts(self) -> list[Fact]:
            data = self.cleaned_data
            data["headings"] = {column.name: data[column.name] for column in COLUMNS if data[column.name]}
            return super().facts()

    return MappingForm


@guarded(Right.ENTER, post=Right.ENTER)
def column_mapping(request: HttpRequest, vat: str, pk: int | None = None) -> HttpResponse:
    examples = request.session.get(_SESSION_KEY, {})
    if pk is None and not examples:
        return redirect("invoice_columns", vat)
    lead = _("Scegli dove sta ogni dato. Poi importa il file, e quelli futuri, dalla pagina Importa file.")
    return edit_fact(
        request,
        _mapping_form(examples),
        vat,
        pk,
        title=_("Tracciato del gestionale"),
        back=reverse("invoice_rules", args=[vat]),
        context={"lead": lead},
    )
