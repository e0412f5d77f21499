"""A billing system's export: a table with one row for each invoice line, under our headings or its own."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext, ngettext

from registers.files import scratch
from registers.files.scratch import Firsts, Marks, Shelves
from registers.formats import number
from registers.imports.batch import Batch
from registers.imports.misleading import credit_message
from registers.imports.qualifiers import names_credit_note
from registers.imports.sheets import Sheet
from registers.imports.tables import Row
from registers.invoices.reading.documents import CREDIT_NOTES, Line
from registers.invoices.storing import staging
from registers.invoices.storing.billing_lines import faults_of, line_of, may_be_a_total, number_of
from registers.invoices.storing.staging import Staged
from registers.invoices.storing.subtotals import Entry, sorted_out
from registers.refusals import Problem

_DOCUMENTS_A_SHELF = staging.DOCUMENTS_A_SHELF

# Of a line: its position among those read, its sheet and row, a hash of all its cells, and whether it may be a total.
_About = tuple[int, int, str, int, bool]


class _Heading(NamedTuple):
    ordinal: int
    type: str
    number: str
    day: str
    agrees: bool  # with the document's first line
    like_a_credit_note: bool  # by its number, where no type says


@dataclass
class _LeftOut:
    """Lines that do not count, for one reason."""

    count: int = 0
    first: _About | None = None

    def add(self, about: _About) -> None:
        self.count, self.first = self.count + 1, min(self.first or about, about)


@dataclass(eq=False)
class BillingLines:
    """One file's lines, on disk. `finish` must follow the last."""

    # By year, number and credit note or not: the document's ordinal, type and date.
    documents: Firsts[tuple[int, str, str]] = field(default_factory=Firsts)
    _waiting: dict[int, list[tuple[Staged, _About]]] = field(default_factory=lambda: defaultdict(list))  # by shelf
    _runs: Shelves[tuple[tuple[int, str], tuple[_About, ...]]] = field(default_factory=Shelves)
    _count: int = 0
    _above: tuple[object, _Heading] | None = None  # most lines belong to the document of the one before
    _sheets: dict[Sheet, int] = field(default_factory=dict)
    _suspects: Marks = field(default_factory=Marks)  # documents that may have subtotals, or be there twice
    _suspect_shelves: set[int] = field(default_factory=set)
    _marks: Marks = field(default_factory=Marks)
    _dropped: Marks = field(default_factory=Marks)  # by position
    _cancelled: Shelves[tuple[str, date, str]] = field(default_factory=Shelves)
    # Those with no type, numbered like a credit note: the first row, and the total.
    _untyped: dict[int, tuple[Row, Decimal]] = field(default_factory=dict)

    def add(self, row: Row, batch: Batch) -> None:
        values = row.values
        ordinal, type_, own, day, agrees, like_a_credit_note = self._heading(values)
        faults = faults_of(values, own)
        if not agrees:
            faults["date"] = gettext("La stessa fattura ha in un’altra riga un’altra data o un altro tipo.")
        if faults:
            batch.fail(*(Problem(message, row.place, name) for name, message in faults.items()))
            return
        if like_a_credit_note:
            first, total = self._untyped.get(ordinal, (row, 0))
            self._untyped[ordinal] = first, total + values["amount"]
        line = (ordinal, type_, own, day, line_of(values), values.get("name") or "", values.get("corrects") or "")
        mark, suspect = hash((line, row.detail)), may_be_a_total(row)
        if not self._marks.add(mark) or suspect:
            self._suspects.add(ordinal)
            self._suspect_shelves.add(ordinal // _DOCUMENTS_A_SHELF)
        sheet = self._sheets.setdefault(row.sheet, len(self._sheets))
        self._keep(line, (self._count, sheet, row.place.rpartition(" ")[2], mark, suspect))

    def _heading(self, values: dict[str, Any]) -> _Heading:
        written = (values["number"], values.get("series"), values["date"], values.get("type"))
        if not self._above or self._above[0] != written:
            own, day, type_ = number_of(values), values["date"], values.get("type") or "TD01"
            ours = (len(self.documents), type_, day.isoformat())
            first = self.documents.setdefault((day.year, own, type_ in CREDIT_NOTES), ours)
            like_one = not (values.get("type") or own.isdigit()) and _is_like_a_credit_note(own)
            self._above = written, _Heading(first[0], type_, own, ours[2], first[1:] == ours[1:], like_one)
        return self._above[1]

    def cancel(self, row: Row, batch: Batch) -> None:
        """For a row that the table calls cancelled, with its number and date."""
        if not self._cancelled:
            message = gettext(
                "Se una fattura annullata è anche in un altro file, smette di contare e resta in attesa: "
                "decidi dalla sua pagina."
            )
            batch.notices.append(Problem(message, row.place))
        values = row.values
        self._cancelled.add(0, (number_of(values), values["date"], values.get("type") or "TD01"))

    def close(self) -> None:
        """After every sheet of the file. One that has other rows of a cancelled number says itself what counts."""
        for own, day, type_ in self._cancelled.read(0):
            ours = (len(self.documents), type_, day.isoformat())
            if self.documents.setdefault((day.year, own, type_ in CREDIT_NOTES), ours) == ours:
                self._keep((ours[0], type_, own, ours[2], (), "", ""), (self._count, 0, "", 0, False))
        self._cancelled = Shelves()

    def _keep(self, line: Staged, about: _About) -> None:
        self._waiting[line[0] // _DOCUMENTS_A_SHELF].append((line, about))
        self._count += 1
        if not self._count % scratch.PIECE:
            self._shelve()
            self._runs.flush()

    def _shelve(self) -> None:
        for shelf, waiting in self._waiting.items():
            lines, abouts = zip(*waiting, strict=True)
            self._runs.add(shelf, (staging.run_of(lines), abouts))
        self._waiting.clear()

    def finish(self, batch: Batch) -> None:
        """Leaves out the subtotals, and the second copy of a document whose every line is there twice."""
        self._shelve()
        self._marks = Marks()
        positive = (row for row, total in self._untyped.values() if total > 0)
        batch.problems += [Problem(credit_message(number_of(row.values)), row.place, "number") for row in positive]
        subtotals, repeats = _LeftOut(), _LeftOut()
        for lines in self._suspected():
            for about in _copies(list(lines)):
                del lines[about]
                repeats.add(about)
                self._dropped.add(about[0])
            abouts = list(lines)
            for index, adds_up in sorted_out(list(lines.values())):
                if adds_up:
                    subtotals.add(abouts[index])
                    self._dropped.add(abouts[index][0])
                else:
                    message = gettext(
                        "La riga sembra un totale, ma non è la somma di altre righe: eliminala o rinominala."
                    )
                    batch.fail(self._problem(message, abouts[index]))
        self._report(subtotals, repeats, batch)

    def _suspected(self) -> Iterator[dict[_About, Entry]]:
        """Each such document's lines, in their order. An export may end every document with its total."""
        for shelf in sorted(self._suspect_shelves):
            documents: dict[int, dict[_About, Entry]] = defaultdict(dict)
            for run, abouts in self._runs.read(shelf):
                for line, about in zip(staging.decode(*run), abouts, strict=True):
                    if line[0] in self._suspects:
                        documents[line[0]][about] = _entry(Line._make(line[4]), suspect=about[4])
            yield from documents.values()

    def _report(self, subtotals: _LeftOut, repeats: _LeftOut, batch: Batch) -> None:
        if subtotals.first:
            message = ngettext(
                "%(count)s riga è il totale di altre righe della sua fattura e non conta.",
                "%(count)s righe, a partire da questa, sono totali di altre righe della loro fattura e non contano.",
                subtotals.count,
            )
            batch.notices.append(self._problem(message % {"count": number(subtotals.count)}, subtotals.first))
        if not repeats.first:
            return
        if any((layout := batch.layouts.get(sheet)) and layout.totalled for sheet in self._sheets):
            message = gettext("Da qui una fattura è ripetuta, e il totale del file la conta due volte: eliminane una.")
            batch.fail(self._problem(message, repeats.first))
        else:
            message = gettext(
                "Le righe ripetute non si sommano, contano una volta sola. Sono %(count)s, a partire da questa."
            )
            batch.notices.append(self._problem(message % {"count": number(repeats.count)}, repeats.first))

    def _problem(self, message: str, about: _About) -> Problem:
        return Problem(message, list(self._sheets)[about[1]].at(int(about[2])))

    def __iter__(self) -> Iterator[tuple[int, str]]:
        """The runs for `staging`, shelf after shelf."""
        self._shelve()
        for shelf in sorted(self._runs.names()):
            for run, abouts in self._runs.read(shelf):
                if shelf in self._suspect_shelves:
                    lines = zip(staging.decode(*run), abouts, strict=True)
                    if kept := [line for line, about in lines if about[0] not in self._dropped]:
                        yield staging.run_of(kept)
                else:
                    yield run


def _is_like_a_credit_note(own: str) -> bool:
    return names_credit_note(own) or own.upper().endswith("/NC")


def _copies(lines: list[_About]) -> list[_About]:
    """Two equal lines among others are two lines, such as the fixed charges of two flats."""
    counts = Counter(about[3] for about in lines)
    copies, seen = min(counts.values()), Counter[int]()
    later = []
    for about in lines:
        mark = about[3]
        seen[mark] += 1
        if seen[mark] * copies > counts[mark] + copies - 1:
            later.append(about)
    return later


def _entry(line: Line, *, suspect: bool) -> Entry:
    point = next((code for where, _label, code in line.tags if where == "data"), "")
    return Entry(line.description, Decimal(line.amount), line.unit, point, suspect)
