"""Bringing in the market values that a year lacks: official files, and declared prices."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from reporting.api.facts import Recorded, Written, field_for, write
from reporting.api.fields import Figure, Month, Strict, Text
from reporting.api.operations import OPERATOR, Call, Group
from reporting.missing.wanted import wanted_files
from tariffs.imports import updating
from tariffs.imports.official_files import OfficialFile as File
from tariffs.rules.declaring import UNITS, Declaration, Declarer
from tariffs.rules.models import DeclaredPrice

GROUP = Group(_("Valori mancanti"))
MOST_NETWORKS = 250


class OfficialFile(serializers.Serializer):
    publisher = serializers.CharField()
    name = serializers.CharField()
    address = serializers.CharField()
    failure = Text(help_text=_("Perché l’ultimo tentativo non è riuscito."))


class OfficialFiles(serializers.Serializer):
    allowed = serializers.BooleanField()
    files = OfficialFile(many=True)


class DownloadPermission(Strict):
    allowed = serializers.BooleanField()


class ValuesUpdate(serializers.Serializer):
    import_id = serializers.UUIDField(allow_null=True, help_text=_("L’importazione da guardare e confermare."))
    failed = OfficialFile(many=True)


def _file(file: File, failure: str) -> dict[str, Any]:
    return {**file._asdict(), "failure": failure}


@GROUP.get("official-files", Right.ADMINISTER, _("I file ufficiali che mancano agli anni aperti"), OfficialFiles)
def official_files(call: Call) -> dict[str, Any]:
    failures = updating.last_failures()
    files = [_file(file, failures.get(file.name, "")) for file in wanted_files(call.today)]
    return {"allowed": updating.is_allowed(), "files": files}


@GROUP.post(
    "official-files/permission",
    Right.ADMINISTER,
    _("Consenti o spegni lo scaricamento"),
    OfficialFiles,
    takes=DownloadPermission,
)
def download_allow(call: Call) -> dict[str, Any]:
    updating.allow(call.values["allowed"], author=call.author)
    return official_files(call)


@GROUP.post("official-files/update", Right.ADMINISTER, _("Aggiorna i valori"), ValuesUpdate)
def values_update(call: Call) -> dict[str, Any]:
    staged, failures = updating.update_values(wanted_files(call.today), author=call.author)
    return {"import_id": staged and staged.pk, "failed": [_file(*failure) for failure in failures]}


class PriceDeclaration(Written):
    networks = serializers.ListField(child=serializers.CharField(max_length=40), min_length=1, max_length=MOST_NETWORKS)
    month = Month()
    last_month = Month(required=False)
    kind = field_for(DeclaredPrice.field("kind"))
    excise_class = field_for(DeclaredPrice.field("excise_class"))
    value = Figure()
    unit = serializers.ChoiceField(UNITS, required=False)
    source = serializers.CharField(max_length=300)  # type: ignore[assignment]


@GROUP.post(
    f"{OPERATOR}/price-declarations",
    Right.ENTER,
    _("Dichiara un prezzo per più reti e più mesi"),
    Recorded,
    takes=PriceDeclaration,
)
def prices_declare(call: Call, vat: str) -> dict[str, Any]:
    given = {name: value for name, value in call.values.items() if name not in ("networks", "reason", "dry_run")}
    return write(call, list(Declarer(vat).prices(Declaration(**given), call.values["networks"])))
