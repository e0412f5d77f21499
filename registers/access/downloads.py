"""Hands a file over: always as a download, always logged."""

import io
from pathlib import Path
from typing import IO, Any

from django.http import FileResponse

from registers.access.models import AccessEvent
from registers.recording import author_name


def download(request: Any, content: bytes | Path | IO[bytes], name: str, operator: str | None) -> FileResponse:
    name = "".join(c if c.isprintable() and c not in '/\\"' else "_" for c in name)
    stream = (
        content.open("rb")
        if isinstance(content, Path)
        else io.BytesIO(content)
        if isinstance(content, bytes)
        else content
    )
    AccessEvent.objects.create(
        kind=AccessEvent.Kind.DOWNLOAD, author=author_name(request.user), operator_id=operator, detail=name[:300]
    )
    response = FileResponse(stream, as_attachment=True, filename=name)
    response["Cache-Control"] = "private, no-store"
    return response
