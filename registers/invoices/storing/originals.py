"""Gives back an invoice's file, byte for byte as it was imported."""

from pathlib import Path

from django.utils.translation import gettext as _

from registers.files.store import open_document, path_of
from registers.invoices.issued.models import Extracted
from registers.invoices.reading.members import extract
from registers.messages import Unreadable
from registers.refusals import Refused


def _lost() -> Refused:
    return Refused(_("Il file conservato manca o è danneggiato: esegui la verifica del registro."))


def stored_file(sha256: str) -> Path:
    if not (path := path_of(sha256)).is_file():
        raise _lost()
    return path


def original(row: Extracted) -> bytes | Path:
    if not row.location:
        return stored_file(row.source)
    try:
        with open_document(row.source) as stream:
            return extract(stream, row.location)
    except (OSError, Unreadable):
        raise _lost() from None


def original_name(stem: str, file_name: str) -> str:
    """Downloads are logged, and the file's own name could be a customer's."""
    suffixes = [suffix.lower() for suffix in Path(file_name).suffixes]
    known = [
        suffix for suffix in suffixes if suffix in (".xml", ".p7m", ".zip", ".csv", ".txt", ".xlsx", ".xls", ".ods")
    ]
    return stem + "".join(known)
