"""Files go in as on the pages: sent, previewed, then confirmed or discarded."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.imports.models import Alias
from reporting.api.errors import Error, body
from reporting.api.facts import Facts
from reporting.api.fields import Figure, File, Reason, Strict, Text, texts
from reporting.api.operations import OPERATOR, Call, Group
from reporting.api.paging import Rows
from reporting.exports.figures import money
from tariffs.estimate.verdict import cap_if_known
from tariffs.imports import staging
from tariffs.imports.models import StagedImport
from tariffs.imports.preview import preview_import

GROUP = Group(_("Importazioni"))


def _in_both(declare: Callable[..., Any], route: str, summary: Any, gives: Any, **options: Any) -> Callable[..., Any]:
    """For an operator's own tables, and for the installation's."""

    def add(handler: Callable[..., Any]) -> Callable[..., Any]:
        declare(f"{OPERATOR}/{route}", Right.ENTER, summary, gives, **options)(handler)
        shared = format_lazy(_("{summary} (valori comuni)"), summary=summary)
        return declare(route, Right.ADMINISTER, shared, gives, name=f"shared_{handler.__name__}", **options)(handler)

    return add


class ImportedFile(serializers.Serializer):
    name = serializers.CharField()
    sha256 = serializers.CharField()


class Import(serializers.Serializer):
    id = serializers.UUIDField()
    status = serializers.ChoiceField(StagedImport.Status.values)
    created_at = serializers.DateTimeField()
    author = Text()
    files = ImportedFile(many=True)
    summary = Text()


class ImportQuery(Strict):
    status = serializers.ChoiceField(StagedImport.Status.values, required=False)


class NewImport(Strict):
    files = serializers.ListField(child=File(), min_length=1)
    decimal_mark = serializers.ChoiceField([",", "."], required=False, allow_blank=True)


def _staged(vat: str | None, id: UUID) -> StagedImport:
    return get_object_or_404(StagedImport, operator=vat, pk=id)


@_in_both(GROUP.get, "imports", _("Le importazioni e il loro stato"), Import, takes=ImportQuery, paged=True)
def imports(call: Call, vat: str | None = None) -> Rows:
    return Rows(StagedImport.objects.filter(operator=vat, **call.values))


@_in_both(GROUP.post, "imports", _("Carica dei file, senza ancora registrarli"), Import, takes=NewImport, files=True)
def import_send(call: Call, vat: str | None = None) -> StagedImport:
    mark = call.values.get("decimal_mark", "")
    return staging.stage(call.values["files"], vat, author=call.author, decimal_mark=mark)


@_in_both(GROUP.get, "imports/<uuid:id>", _("Lo stato di un’importazione"), Import)
def import_status(call: Call, id: UUID, vat: str | None = None) -> StagedImport:
    return _staged(vat, id)


class TableCounts(serializers.Serializer):
    table = serializers.CharField()
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class CapEffect(serializers.Serializer):
    operator = serializers.CharField()
    year = serializers.IntegerField()
    cap_before = Figure(allow_null=True)
    cap_after = Figure(allow_null=True)


class ColumnRead(serializers.Serializer):
    heading = serializers.CharField()
    name = serializers.CharField()


class SheetRead(serializers.Serializer):
    place = serializers.CharField()
    table = Text()
    mapping = Text(help_text=_("Il tracciato applicato: si registra in column-mappings."))
    columns = ColumnRead(many=True)
    others = texts()
    missing = texts()


class WordRead(serializers.Serializer):
    column = serializers.CharField()
    written = serializers.CharField()
    meaning = Text(help_text=_("Vuoto finché manca la risposta: si registra in aliases."))
    suggested = Text()
    options = serializers.DictField(child=serializers.CharField())


class Preview(serializers.Serializer):
    fingerprint = serializers.CharField()
    needs_reason = serializers.BooleanField()
    tables = TableCounts(many=True)
    confirmed = serializers.IntegerField(help_text=_("I valori di seconda mano che un file ufficiale conferma."))
    effects = CapEffect(many=True)
    sheets = SheetRead(many=True)
    words = WordRead(many=True)
    remarks = texts()
    problems = Error(many=True)
    notices = Error(many=True)
    doubts = Error(many=True)


@_in_both(GROUP.get, "imports/<uuid:id>/preview", _("Che cosa cambierebbe, e l’effetto sul vincolo"), Preview)
def import_preview(call: Call, id: UUID, vat: str | None = None) -> dict[str, Any]:
    preview = preview_import(staging.order_of(_staged(vat, id), call.access))
    result = preview.result
    return {
        "fingerprint": result.fingerprint,
        "needs_reason": bool(result.outcome.corrections()),
        "confirmed": result.confirmed,
        "tables": [
            {"table": model.table(), **{status: counts[status] for status in ("new", "changed", "unchanged")}}
            for model, counts in result.counts().items()
        ],
        "effects": [
            {
                "operator": effect.operator,
                "year": effect.year,
                "cap_before": money(cap_if_known(effect.before) if effect.before else None),
                "cap_after": money(cap_if_known(effect.after)),
            }
            for effect in preview.effects
        ],
        "sheets": result.sheets,
        "words": result.words,
        "remarks": [*preview.sentences(), *result.remarks],
        "problems": body(result.problems)["errors"],
        "notices": body([*result.notices, *result.doubts])["errors"],
        "doubts": body(result.doubts)["errors"],
    }


class Confirmation(Reason):
    fingerprint = Text(default="", max_length=64, help_text=_("Dall’anteprima: rifiuta se il registro è poi cambiato."))


class Imported(Import):
    doubts = Error(many=True)


@_in_both(
    GROUP.post, "imports/<uuid:id>/confirmation", _("Registra i file, tutti o nessuno"), Imported, takes=Confirmation
)
def import_confirm(call: Call, id: UUID, vat: str | None = None) -> dict[str, Any]:
    staged, values = _staged(vat, id), call.values
    result = staging.confirm(
        staged, call.access, author=call.author, reason=values["reason"], previewed=values["fingerprint"]
    )
    return {**vars(staged), "doubts": body(result.doubts)["errors"]}


@_in_both(GROUP.post, "imports/<uuid:id>/discard", _("Scarta un’importazione"), Import)
def import_discard(call: Call, id: UUID, vat: str | None = None) -> StagedImport:
    staged = _staged(vat, id)
    staging.discard(staged)
    return staged


Facts("aliases", Alias, "column written meaning", Right.ENTER).declare(GROUP)
