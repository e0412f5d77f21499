"""Who may have a stored file. Knowing its hash is never enough: a row of the caller's register must name it."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404
from django.utils.translation import gettext as _

from registers.access.downloads import download
from registers.access.rights import access_of
from registers.documents.models import Attachment
from registers.files.store import intact_path
from registers.refusals import Refused


def serve(request: Any, operator: str | None, sha256: str) -> FileResponse:
    """The caller has checked the right to read that chain. A withdrawn document is still served, for the history."""
    attachment = Attachment.objects.of(operator).filter(sha256=sha256).order_by("id").last()
    if attachment is None:
        raise Http404
    if operator is None and _holds_others_figures(sha256, access_of(request).operators):
        raise PermissionDenied
    if not (path := intact_path(sha256)):
        message = _(
            "Il file di %(name)s manca dall’archivio o non corrisponde più alla sua impronta. "
            "Avvisa l’amministratore: va ripreso da una copia di sicurezza."
        )
        raise Refused(message % {"name": attachment.name})
    return download(request, path, attachment.name, operator)


def _holds_others_figures(sha256: str, readable: list[str]) -> bool:
    """One workbook can bring in both market values and an operator's own figures."""
    imports = Attachment.objects.filter(Attachment.IMPORTED, sha256=sha256, operator__isnull=False)
    return imports.exclude(operator__in=readable).exists()
