"""Delimited text: finds its encoding and its separator, and streams its rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NoReturn, Self

from django.utils.translation import gettext as _

from registers.documents.store import Upload
from registers.imports.cells import MAX_ROWS, NumberedRow
from registers.pages.formats import number
from registers.refusals import Problem, Refused

_SEPARATORS = ";\t,|"
_SAMPLE_LINES = 60
_END = "\ud800"  # follows the last line, and no decoded text can hold it: inside a cell it shows an open quote
_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
# Any bytes pass for Windows-1252. These say that they are not: pieces of UTF-8, unassigned bytes and the long runs
# of other alphabets; then the places where the DOS and Macintosh code pages keep accented letters.
_NOT_WESTERN = re.compile(
    rb"\xc3[\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{3}|[\xa1-\xff]{4}"
)
_LIKE_ANOTHER_PAGE = re.compile(
    rb"[\x82-\x84\x86-\x8e\x98\x9b\x9f]|[A-Za-z][\x85\x95\xa1\xa3\xa5\xb1\xb6\xb9\xbc\xbe\xbf]"
)
# The second sort is also punctuation, as in `ecc…`, and is taken for that where a word ends in an Italian accent.
_ITALIAN = re.compile(rb"[A-Za-z][\xe0\xe8\xe9\xec\xf2\xf9](?![A-Za-z\x80-\xff])")


@dataclass(frozen=True)
class Delimited:
    upload: Upload
    encoding: str
    separator: str
    ends_its_line: bool

    @classmethod
    def of(cls, upload: Upload) -> Self:
        with upload.open() as stream:
            encoding, text = _decode(upload, stream.read())
        if max(text.count("\n"), text.count("\r")) > MAX_ROWS + 1:
            message = _("Il file supera il limite di %(rows)s righe: dividilo in più file.")
            raise Refused([Problem(message % {"rows": number(MAX_ROWS)}, upload.name)])
        return cls(upload, encoding, _separator(text[:100_000]), text[-1:] in "\r\n")

    def rows(self) -> Iterator[NumberedRow]:
        """Numbered by the line on which each starts."""
        with io.TextIOWrapper(self.upload.open(), self.encoding, newline="") as stream:
            reader, line = csv.reader(chain(stream, [_END]), delimiter=self.separator, skipinitialspace=True), 1
            try:
                for fields in reader:
                    if fields == [_END]:
                        return
                    cells = [field.strip() for field in fields]
                    if reader.line_num > line and any(map(self._swallows_rows, fields)):
                        raise csv.Error
                    if any(cells):
                        yield line, cells  # type: ignore[misc]
                    line = reader.line_num + 1
            except csv.Error:
                _refuse(self.upload, line, _("Le virgolette aperte qui non si chiudono, o la cella è troppo lunga."))

    def _swallows_rows(self, field: str) -> bool:
        return _END in field or any(line.count(self.separator) > 2 for line in field.splitlines()[1:])


def encoding_by_start(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\0]\0){4}", start):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){4}", start) else None


def _decode(upload: Upload, content: bytes) -> tuple[str, str]:
    marked = encoding_by_start(content[:8])
    try:
        return marked or "utf-8", content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        doubtful = _LIKE_ANOTHER_PAGE.search(content) and not _ITALIAN.search(content)
        if not (marked or doubtful or _NOT_WESTERN.search(content)):
            return "cp1252", content.decode("cp1252")
        message = _("Qui il testo non è in UTF-8, UTF-16 o Windows-1252: salva il file come «CSV UTF-8».")
        _refuse(upload, content.count(b"\n", 0, error.start) + 1, message)


def _separator(start: str) -> str:
    """The declared one, else the one that parts the most words in a line: numbers may hold commas, headers do not."""
    if declared := re.match(rf'"?sep=([{_SEPARATORS}])"?[\r\n]', start, re.IGNORECASE):
        return declared[1]

    def score(separator: str) -> tuple[int, int]:
        lines = islice(csv.reader(start.splitlines(), delimiter=separator, skipinitialspace=True), _SAMPLE_LINES)
        rows = [row for row in lines if len(row) > 1]
        labels = max((sum(field.strip()[:1].isalpha() for field in row) for row in rows), default=0)
        alike = max(Counter(map(len, rows)).values(), default=0)
        return labels * alike, len(rows)

    return max(_SEPARATORS, key=score)


def _refuse(upload: Upload, line: int, message: str) -> NoReturn:
    place = _("%(sheet)s, riga %(row)s") % {"sheet": upload.name, "row": line}
    raise Refused([Problem(message, place)]) from None
