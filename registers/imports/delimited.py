"""Text tables: finds the encoding and what parts the columns, and streams the rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import NoReturn, Self

from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.formats import number
from registers.imports.cells import MAX_COLUMNS, MAX_ROWS, NumberedRow
from registers.refusals import Problem, Refused

MAX_LINE_CHARACTERS = 1 << 19

_SEPARATORS = ";\t,|│"
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 60, 100_000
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
# A spreadsheet that opened the file with the wrong separator saves each whole line as one quoted cell.
_WRAPPED = re.compile(r'"((?:[^"]++|"")*+)";*+\s*')
# Under the header of a database's listing, a run of dashes for each column.
_RULER = re.compile(r" *[-=]{2,}( +[-=]+)+ *")


@dataclass(frozen=True)
class Delimited:
    upload: Upload
    encoding: str
    separator: str
    ends_its_line: bool
    wrapped: bool = False
    starts: tuple[int, ...] = ()  # of the columns, in a listing that only spaces align

    @classmethod
    def of(cls, upload: Upload) -> Self:
        encoding, start, ends_its_line = _survey(upload)
        lines = start.splitlines()[:_SAMPLE_LINES]
        if ruler := next(filter(_RULER.fullmatch, lines), None):
            starts = tuple(run.start() for run in re.finditer("[-=]+", ruler))
            if not re.search("[;\t|]", lines[lines.index(ruler) - 1]):
                return cls(upload, encoding, " ", ends_its_line, starts=starts)
        separator = separator_of(unwrapped := list(map(_unwrap, lines)))
        whole = [inner for line, inner in zip(lines, unwrapped, strict=True) if inner != line and separator in inner]
        wrapped = any('"' in line for line in whole) or 2 * len(whole) > len(lines)
        return cls(upload, encoding, separator if wrapped else separator_of(lines), ends_its_line, wrapped)

    def rows(self) -> Iterator[NumberedRow]:
        """Numbered by the line on which each starts."""
        with io.TextIOWrapper(self.upload.open(), self.encoding, newline="") as stream:
            lines = map(_unwrap, stream) if self.wrapped else stream
            for line, cells in self._aligned(lines) if self.starts else self._separated(lines):
                if len(cells) > MAX_COLUMNS:
                    if any(islice(cells, MAX_COLUMNS, None)):
                        _refuse(self.upload, line, too_many_columns())
                    del cells[MAX_COLUMNS:]
                if any(cells):
                    yield line, cells  # type: ignore[misc]

    def _aligned(self, lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
        """A line that does not keep to the columns, such as a footer, is one cell."""
        cuts = self.starts[1:]
        spans = list(zip((0, *cuts), (*cuts, None), strict=True))
        for line, text in enumerate(lines, 1):
            fits = not any(text[cut - 1 : cut].strip() for cut in cuts if cut <= len(text))
            yield line, [text[start:end].strip() for start, end in spans] if fits and text.strip() else [text.strip()]

    def _separated(self, lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
        """Many lines at a time, for as long as each is one row."""
        line, lines = 1, iter(lines)
        while some := list(islice(lines, 50)):
            try:
                rows = list(csv.reader([*some, _END], delimiter=self.separator, skipinitialspace=True))
            except csv.Error:
                break
            if len(rows) <= len(some):
                break
            yield from enumerate([list(map(str.strip, fields)) for fields in rows[:-1]], line)
            line += len(some)
        yield from self._across_lines(chain(some, lines), line)

    def _across_lines(self, lines: Iterable[str], line: int) -> Iterator[tuple[int, list[str]]]:
        before = line - 1

        def bounded() -> Iterator[str]:
            """Line breaks in quotes could make one row of the whole file."""
            size = 0
            for own_line, text in enumerate(chain(lines, [_END]), before + 1):
                size = size + len(text) if own_line > line else 0
                if size > MAX_LINE_CHARACTERS:
                    raise csv.Error
                yield text

        reader = csv.reader(bounded(), delimiter=self.separator, skipinitialspace=True)
        try:
            for fields in reader:
                if fields == [_END]:
                    return
                if before + reader.line_num > line and any(map(self._swallows_rows, fields)):
                    raise csv.Error
                yield line, list(map(str.strip, fields))
                line = before + reader.line_num + 1
        except csv.Error:
            _refuse(self.upload, line, _("Le virgolette aperte qui non si chiudono, o la cella è troppo lunga."))

    def _swallows_rows(self, field: str) -> bool:
        return _END in field or any(line.count(self.separator) > 2 for line in field.splitlines()[1:])


def too_many_columns() -> str:
    message = _("La riga supera il limite di %(columns)s colonne: elimina quelle che non servono.")
    return message % {"columns": number(MAX_COLUMNS)}


def _unwrap(line: str) -> str:
    found = _WRAPPED.fullmatch(line)
    return found[1].replace('""', '"') if found else line


def encoding_by_start(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\0]\0){4}", start):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){4}", start) else None


def _survey(upload: Upload) -> tuple[str, str, bool]:
    """The encoding, the start of the text, and whether it ends with a line break."""
    with upload.open() as stream:
        marked = encoding_by_start(stream.read(8))
    try:
        return marked or "utf-8", *_measure(upload, marked or "utf-8")
    except UnicodeDecodeError:
        if not marked and _is_western(upload):
            return "cp1252", *_measure(upload, "cp1252")
    with io.TextIOWrapper(upload.open(), marked or "utf-8", "replace") as text:
        pieces = iter(partial(text.readline, MAX_LINE_CHARACTERS), "")
        line = next((line for line, piece in enumerate(islice(pieces, MAX_ROWS), 1) if "\ufffd" in piece), 1)
    _refuse(upload, line, _("Qui il testo non è in UTF-8, UTF-16 o Windows-1252: salva il file come «CSV UTF-8»."))


def _is_western(upload: Upload) -> bool:
    """Only the bytes beyond ASCII and their neighbours tell, and the first megabytes of them are enough."""
    sample = b""
    with upload.open() as stream:
        while chunk := stream.read(1 << 20) + stream.readline(MAX_LINE_CHARACTERS):
            if any(byte in chunk for byte in b"\x81\x8d\x8f\x90\x9d"):
                return False
            sample += chunk if len(sample) < 1 << 23 and not chunk.isascii() else b""
    return not (_NOT_WESTERN.search(sample) or (_LIKE_ANOTHER_PAGE.search(sample) and not _ITALIAN.search(sample)))


def _measure(upload: Upload, encoding: str) -> tuple[str, bool]:
    """Checks the limits before any row is parsed."""
    start, last, lines, separator = "", "", 0, ""
    with io.TextIOWrapper(upload.open(), encoding) as text:
        while chunk := text.read(MAX_LINE_CHARACTERS // 2):
            rest, before = text.readline(MAX_LINE_CHARACTERS), lines
            lines += chunk.count("\n")
            if len(rest) == MAX_LINE_CHARACTERS:
                wide = max(map(rest.count, _SEPARATORS)) > MAX_COLUMNS
                _refuse(upload, lines + 1, too_many_columns() if wide else _("La riga è troppo lunga per una tabella."))
            lines += rest.endswith("\n")
            if lines > MAX_ROWS + 1:
                message = _("Il file supera il limite di %(rows)s righe: dividilo in più file.")
                raise Refused([Problem(message % {"rows": number(MAX_ROWS)}, upload.name)])
            start, last = start or chunk[:_SAMPLE_CHARACTERS], rest or chunk
            if max(map(len, own := (chunk + rest).split("\n"))) > MAX_COLUMNS:
                separator = separator or separator_of(start.splitlines()[:_SAMPLE_LINES])
                for at, line in enumerate(own, before + 1):
                    if '"' not in line and line.rstrip(f"{separator} ").count(separator) >= MAX_COLUMNS:
                        _refuse(upload, at, too_many_columns())
    return start, last[-1:] in "\n"


def separator_of(lines: list[str]) -> str:
    """The declared one, else the one that parts the most words in a line: numbers may hold commas, headers do not."""
    if lines and (declared := re.fullmatch(rf'"?sep=([{_SEPARATORS}])"?', lines[0], re.IGNORECASE)):
        return declared[1]

    def score(separator: str) -> tuple[int, int]:
        rows = [row for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if len(row) > 1]
        labels = max((sum(field.strip()[:1].isalpha() for field in row) for row in rows), default=0)
        alike = max(Counter(map(len, rows)).values(), default=0)
        return labels * alike, len(rows)

    return max(_SEPARATORS, key=score)


def _refuse(upload: Upload, line: int, message: str) -> NoReturn:
    place = _("%(sheet)s, riga %(row)s") % {"sheet": upload.name, "row": line}
    raise Refused([Problem(message, place)]) from None
