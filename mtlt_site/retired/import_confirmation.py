"""The API's handler that confirms an import, before its answer held the doubts too."""

from uuid import UUID

from reporting.api.operations import Call
from reporting.api.resources.imports import GROUP
from tariffs.imports.models import StagedImport


def import_confirm(call: Call, id: UUID, vat: str | None = None) -> StagedImport:
    confirm = next(operation.handler for operation in GROUP.operations if operation.name == "import_confirm")
    confirm(call, id, vat)
    return StagedImport.objects.get(pk=id)
