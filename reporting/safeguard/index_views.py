"""The operator's own series: a year of them in a grid, and what each one is."""

from collections import Counter
from datetime import date

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import month_name
from registers.months import FIRST_YEAR, LAST_YEAR, months_of
from registers.pages.editing import edit_fact
from registers.pages.forms import FactForm, reason_field, show_problems
from registers.pages.grid import Grid
from registers.pages.parameters import link
from registers.pages.slots import Figure, Row, Slot
from registers.recording import author_name
from registers.refusals import Refused
from reporting.safeguard.parameters import chosen, usual_year
from tariffs.contracts.catalogue import INDICES
from tariffs.contracts.models import IndexValue, Term
from tariffs.contracts.operations import describe_index
from tariffs.contracts.ready import Index
from tariffs.method.contracts import contracts_of
from tariffs.method.safeguard import REGISTER_NAMES

_RAW_GAS_HELP = gettext_lazy(
    "Solo questa quotazione è soggetta al tetto: non gli oneri di rete, le imposte o i valori base del contratto."
)


@guarded(Right.READ, post=Right.ENTER)
def indices(request: HttpRequest, vat: str) -> HttpResponse:
    """An index that a ready template reads has its column before it has any value."""
    year = chosen(request, "year", range(FIRST_YEAR, LAST_YEAR + 1), usual_year(request))
    stored = list(IndexValue.objects.current(vat))
    months = Counter(row.name for row in stored)
    contracts = contracts_of(term.plain() for term in Term.objects.current(vat))
    read = {name for contract in contracts.values() for name in contract.outside_names()}
    known = {name: INDICES[name] for name in read & INDICES.keys()}
    known |= {row.name: Index(row.name, "", row.unit, row.raw_gas) for row in stored}
    columns = [known[name] for name in sorted(known)]

    def slot(index: Index, month: date) -> Slot:
        fixed = {"name": index.name, "month": month, "unit": index.unit, "raw_gas": index.raw_gas}
        return Slot(fixed, f"{index.name}, {month_name(month)}")

    rows = [Row([month_name(month)], [slot(index, month) for index in columns]) for month in months_of(year)]
    headings = [f"{index.name} ({index.unit})" if index.unit else index.name for index in columns]
    grid = Grid(IndexValue, vat, [Figure("value", _("Valore"))], [_("Mese")], rows, stored, headings)
    if grid.save(request):
        return redirect(request.get_full_path())
    context = {
        "vat": vat,
        "year": year,
        "other_years": [other for other in (year - 1, year + 1) if FIRST_YEAR <= other <= LAST_YEAR],
        "grid": grid,
        "columns": [
            (index, months[index.name], INDICES[index.name].meaning if index.name in INDICES else "")
            for index in columns
        ],
        "unknown": sorted(read - known.keys() - REGISTER_NAMES),
    }
    return render(request, "safeguard/indices.html", context)


class NewIndexForm(FactForm):
    class Meta(FactForm.Meta):
        model = IndexValue
        fields = ("name", "unit", "raw_gas", "month", "value")
        help_texts = {
            "name": gettext_lazy("Come è scritto nelle formule: maiuscole e minuscole contano."),
            "raw_gas": _RAW_GAS_HELP,
            "month": gettext_lazy("Un primo valore. Gli altri si inseriscono nella tabella."),
        }


class IndexKindForm(forms.Form):
    unit = forms.CharField(
        label=gettext_lazy("Unità"),
        required=False,
        max_length=20,
        help_text=gettext_lazy("Cambiare l’unità non converte i valori."),
    )
    raw_gas = forms.BooleanField(
        label=gettext_lazy("Quotazione della materia prima gas (art. 7.2)"), required=False, help_text=_RAW_GAS_HELP
    )
    reason = reason_field()


@guarded(Right.ENTER, post=Right.ENTER)
def index(request: HttpRequest, vat: str) -> HttpResponse:
    """Adds the index `?name=`, or changes what it is if it has values."""
    name, back = request.GET.get("name", ""), link("indices", vat)
    rows = IndexValue.objects.current(vat).values("name", "unit", "raw_gas").distinct()
    stored = next((row for row in rows if row["name"] == name), None)
    if stored is None:
        initial = INDICES[name]._asdict() if name in INDICES else {}
        return edit_fact(request, NewIndexForm, vat, title=_("Nuovo indice"), back=back, initial=initial)
    form = IndexKindForm(request.POST if request.method == "POST" else None, initial=dict(stored))
    form.fields["reason"].required = True
    if form.is_valid():
        try:
            describe_index(vat, name, **form.cleaned_data, author=author_name(request.user))
        except Refused as refusal:
            show_problems(form, {problem.message: problem for problem in refusal.problems}.values())
        else:
            messages.success(request, _("Registrato."))
            return redirect(back)
    title = _("Indice %(name)s") % {"name": name}
    return render(request, "forms/page.html", {"form": form, "title": title, "back": back})
