"""From the preview, the user says which table a sheet holds, where its columns are and what its words stand for."""

from pathlib import PurePath
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right, access_of
from registers.imports.batch import Batch
from registers.imports.effects import suspects
from registers.imports.forms import examples_in, mapping_form, recognised
from registers.imports.layouts import Layout
from registers.imports.models import NOT_READ, Alias, ColumnMapping, alias_key
from registers.imports.notation import Notation
from registers.imports.sheets import Sheet
from registers.imports.tables import Table
from registers.pages.editing import edit_fact
from registers.recording import author_name, record
from registers.refusals import Refused
from tariffs.imports import staging
from tariffs.imports.catalogue import tables
from tariffs.imports.gathering import mapping_for, recognise
from tariffs.imports.models import StagedImport


@guarded(Right.ENTER, post=Right.ENTER)
def import_columns(request: HttpRequest, vat: str, pk: UUID, sheet: int) -> HttpResponse:
    staged = get_object_or_404(StagedImport, operator=vat, pk=pk)
    return _columns_page(request, staged, sheet, reverse("import_preview", args=[vat, pk]))


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def shared_import_columns(request: HttpRequest, pk: UUID, sheet: int) -> HttpResponse:
    staged = get_object_or_404(StagedImport, operator=None, pk=pk)
    return _columns_page(request, staged, sheet, reverse("shared_import_preview", args=[pk]))


@guarded(Right.ENTER, post=Right.ENTER)
def import_words(request: HttpRequest, vat: str, pk: UUID) -> HttpResponse:
    """An answer left empty withdraws the earlier one."""
    get_object_or_404(StagedImport, operator=vat, pk=pk)
    recorded = {alias.key: alias for alias in Alias.objects.current(vat)}
    facts = []
    for column, written, meaning in zip(*map(request.POST.getlist, ("column", "written", "meaning")), strict=False):
        if meaning:
            facts.append(Alias(operator_id=vat, column=column, written=written, meaning=meaning))
        elif earlier := recorded.get((column, alias_key(written))):
            facts.append(earlier.withdrawal())
    try:
        if record(facts, author=author_name(request.user)).entries:
            messages.success(request, _("Risposte salvate. Controlla l’anteprima: i dati non sono ancora registrati."))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("import_preview", vat, pk)


def _columns_page(request: HttpRequest, staged: StagedImport, index: int, back: str) -> HttpResponse:
    if staged.status != StagedImport.Status.WAITING:
        return redirect(back)
    vat = staged.operator_id
    batch = Batch(vat, blind=vat is None)
    recognise(staging.order_of(staged, access_of(request)).uploads, batch)
    if index >= len(batch.layouts):
        raise Http404
    sheet, layout = list(batch.layouts.items())[index]
    stored = mapping_for(sheet, layout, batch)
    offered = {name: table for name, table in tables().items() if table.shared == (vat is None)}
    usual = stored.holds if stored else layout.table.name if layout else "volumi"
    name = request.GET.get("table", usual)
    table = None if name == NOT_READ else offered.get(name) or next(iter(offered.values()))
    examples = examples_in(sheet, layout if layout and table else None)
    return edit_fact(
        request,
        mapping_form(table, examples, _proposed(table, examples, layout) if table else {}),
        vat,
        stored.pk if stored else None,
        title=_("Tabella e colonne"),
        back=back,
        done=_("Scelta salvata. Controlla l’anteprima: i dati non sono ancora registrati."),
        initial={"name": _free_name(sheet, vat)},
        template="imports/columns.html",
        context={"lead": sheet.place, "table": table, "tables": offered.values(), "submit": _("Usa queste colonne")},
    )


def _proposed(table: Table, examples: dict[str, str], layout: Layout | None) -> dict[str, str]:
    """A column that looks like a sign or a status is proposed as one, so that leaving it out is a choice."""
    found = recognised(table, examples, layout)
    if layout and layout.table is table:
        for position, column in suspects(layout, Notation.of([layout])):
            found.setdefault(column.name, layout.unknown[position])
    return found


def _free_name(sheet: Sheet, vat: str | None) -> str:
    taken = set(ColumnMapping.objects.current(vat).values_list("name", flat=True))
    name = f"{PurePath(sheet.upload.stored_name).stem} {sheet.name}".strip()[:70]
    return next(own for n in range(1, len(taken) + 2) if (own := name if n == 1 else f"{name} ({n})") not in taken)
