"""Fetches an official file. Once a day, if so set up, that is ARERA's workbook, held for an administrator."""

import os
import time
from datetime import date
from http.client import HTTPException
from urllib import request
from urllib.error import HTTPError
from urllib.parse import urlsplit

from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.imports.formats import format_of
from registers.months import add_months
from tariffs.imports.models import StagedImport
from tariffs.imports.staging import Status, discard, stage

DEFAULT_ADDRESS = "https://www.arera.it/fileadmin/area_operatori/prezzi_e_tariffe/G{year}_stv.xlsx"
TIMEOUT_SECONDS = 30  # for an answer, and again for the whole of it
MAX_BYTES = 20 * 1024 * 1024
PAUSES_SECONDS = (2, 10)  # before each new attempt


class DownloadFailed(Exception):
    def __init__(self, cause: str, *, may_pass: bool = False) -> None:
        super().__init__(cause)
        self.may_pass = may_pass


def is_on() -> bool:
    return os.environ.get("MTLT_ARERA_DOWNLOAD", "").lower() in ("1", "true", "yes", "on")


def workbook_address(year: int) -> str:
    return (os.environ.get("MTLT_ARERA_URL") or DEFAULT_ADDRESS).replace("{year}", str(year))


def note_failure(name: str, address: str, cause: str, author: str = "") -> None:
    """With the address, from which somebody can download the file by hand."""
    files = [{"name": name, "sha256": "", "address": address}]
    StagedImport.objects.create(files=files, status=Status.FAILED, summary=cause, author=author)


def download_workbooks(today: date) -> None:
    """December's CMEM comes out in January, in the old year's file."""
    for year in sorted({add_months(today, -1).year, today.year}):
        name = f"G{year}_stv.xlsx"
        earlier = StagedImport.objects.filter(operator=None, author="", files__0__name=name)
        try:
            upload = _fetch(workbook_address(year), name)
        except DownloadFailed as failure:
            earlier.filter(status=Status.FAILED).delete()
            note_failure(name, workbook_address(year), str(failure))
            continue
        earlier.filter(status=Status.FAILED).delete()
        if not earlier.filter(files__0__sha256=upload.sha256).exists():
            for superseded in earlier.filter(status=Status.WAITING):
                discard(superseded)
            stage([upload], None, author="")


def _fetch(address: str, name: str) -> Upload:
    for pause in PAUSES_SECONDS:
        try:
            return _fetch_once(address, name)
        except DownloadFailed as failure:
            if not failure.may_pass:
                raise
        time.sleep(pause)
    return _fetch_once(address, name)


def _fetch_once(address: str, name: str) -> Upload:
    upload = Upload(name, fetch_bytes(address, TIMEOUT_SECONDS))
    if format_of(upload) not in ("xlsx", "xls", "ods"):
        raise DownloadFailed(_("Il sito ha mandato una pagina al posto del file: forse l’indirizzo è cambiato."))
    return upload


def fetch_bytes(address: str, timeout_seconds: float) -> bytes:
    """One attempt. Raises `DownloadFailed`."""
    try:
        return _body(address, timeout_seconds)
    except HTTPError as error:
        message = _("Il sito ha risposto con l’errore %(status)s.") % {"status": error.code}
        raise DownloadFailed(message, may_pass=error.code >= 500 or error.code in (408, 429)) from error
    except (OSError, HTTPException) as error:
        raise DownloadFailed(_("Il sito non risponde, o la risposta si è interrotta."), may_pass=True) from error
    except ValueError as error:
        raise DownloadFailed(_("L’indirizzo configurato non è http o https.")) from error


def _body(address: str, timeout_seconds: float) -> bytes:
    if urlsplit(address).scheme not in ("http", "https"):
        raise ValueError(address)
    too_large = DownloadFailed(_("Il file supera il limite di %(megabytes)s MB.") % {"megabytes": MAX_BYTES // 2**20})
    asked = request.Request(address, headers={"User-Agent": "mtlt"})
    with request.build_opener().open(asked, timeout=timeout_seconds) as answer:
        promised = getattr(answer, "length", None) or 0
        if promised > MAX_BYTES:
            raise too_large
        body, deadline = bytearray(), time.monotonic() + timeout_seconds
        while chunk := answer.read1(65536):
            body += chunk
            if len(body) > MAX_BYTES:
                raise too_large
            if time.monotonic() > deadline:
                raise TimeoutError
    if len(body) < promised:
        raise ConnectionError
    return bytes(body)
