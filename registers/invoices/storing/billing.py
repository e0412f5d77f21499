"""A billing system's export: a table with one row for each invoice line, under our headings or its own."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import chain, repeat
from typing import NamedTuple

from django.utils.translation import gettext, ngettext

from registers.files.scratch import Firsts, Marks, Shelves
from registers.formats import number
from registers.imports.batch import Batch
from registers.imports.misleading import credit_message
from registers.imports.qualifiers import names_credit_note
from registers.imports.runs import RUN, Run
from registers.imports.sheets import Sheet
from registers.imports.tables import Row
from registers.invoices.reading.documents import CREDIT_NOTES, MAX_NUMBER_CHARACTERS, Line
from registers.invoices.storing import billing_lines, staging
from registers.invoices.storing.billing_lines import column, number_of
from registers.invoices.storing.spooling import About, Spool
from registers.invoices.storing.staging import Staged
from registers.invoices.storing.subtotals import Entry, sorted_out
from registers.refusals import Problem

_DOCUMENTS_A_SHELF = staging.DOCUMENTS_A_SHELF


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
    first: About | None = None

    def add(self, about: About) -> None:
        self.count, self.first = self.count + 1, min(self.first or about, about)


@dataclass(eq=False)
class BillingLines:
    """One file's lines, on disk. `finish` must follow the last."""

    # By year, number and credit note or not: the document's ordinal, type and date.
    documents: Firsts[tuple[int, str, str]] = field(default_factory=Firsts)
    _spool: Spool = field(default_factory=lambda: Spool(_DOCUMENTS_A_SHELF))
    _rows: list[Row] = field(default_factory=list)  # not yet looked at
    _sheets: dict[Sheet, int] = field(default_factory=dict)
    _finished: int = 0  # how many lines `finish` has seen
    _dropped: Marks = field(default_factory=Marks)  # by position
    _thinned: set[int] = field(default_factory=set)  # the shelves that may have such lines
    _cancelled: Shelves[tuple[str, date, str]] = field(default_factory=Shelves)
    # Those with no type, numbered like a credit note: the problem if they are positive, and the total.
    _untyped: dict[int, tuple[Problem, Decimal]] = field(default_factory=dict)

    def add(self, row: Row, batch: Batch) -> None:
        self.add_run(billing_lines.as_run([row]), batch)

    def collect(self, row: Row, batch: Batch) -> None:
        """Quicker than `add` for many rows, which are added together: the last ones by `finish`."""
        if self._rows and (len(self._rows) >= RUN or self._rows[0].sheet is not row.sheet):
            self._take_rows(batch)
        self._rows.append(row)

    def add_run(self, run: Run, batch: Batch) -> None:
        self._take_rows(batch)
        written = list(zip(*(column(run, name) for name in ("number", "series", "date", "type")), strict=True))
        distinct = {own: self._heading(*own) for own in dict.fromkeys(written)}
        headings = list(map(distinct.__getitem__, written))
        if faults := sorted((*_faults_of(headings), *billing_lines.faults_in(run))):
            batch.fail(*(Problem(text, run.sheet.at(run.numbers[at], run.headers), name) for at, name, text in faults))
            wrong = {at for at, _name, _text in faults}
            run = run.only([at not in wrong for at in range(len(headings))])
            headings = [heading for at, heading in enumerate(headings) if at not in wrong]
        if headings:
            self._keep(run, headings)

    def _take_rows(self, batch: Batch) -> None:
        rows, self._rows = self._rows, []
        if rows:
            self.add_run(billing_lines.as_run(rows), batch)

    def _heading(self, written: str, series: str, day: date, type_: str | None) -> _Heading:
        own, ours = number_of(written, series), (len(self.documents), type_ or "TD01", day.isoformat())
        first = self.documents.setdefault((day.year, own, type_ in CREDIT_NOTES), ours)
        like_one = not (type_ or own.isdigit()) and (names_credit_note(own) or own.upper().endswith("/NC"))
        return _Heading(first[0], ours[1], own, ours[2], first is ours or first[1:] == ours[1:], like_one)

    def _keep(self, run: Run, headings: list[_Heading]) -> None:
        *heading, _agrees, like_credit_notes = zip(*headings, strict=True)
        for at in (at for at, like_one in enumerate(like_credit_notes) if like_one):
            problem = Problem(credit_message(headings[at].number), run.sheet.at(run.numbers[at], run.headers), "number")
            first, total = self._untyped.get(headings[at].ordinal, (problem, 0))
            self._untyped[headings[at].ordinal] = first, total + run.values["amount"][at]
        lines = list(
            zip(*heading, billing_lines.lines_in(run), column(run, "name"), column(run, "corrects"), strict=True)
        )
        marks = map(hash, zip(lines, column(run, billing_lines.DETAIL, ()), strict=True))
        positions = range(self._spool.count, self._spool.count + len(lines))
        sheet = repeat(self._sheets.setdefault(run.sheet, len(self._sheets)))
        self._spool.extend(
            lines, zip(positions, sheet, run.numbers, marks, billing_lines.may_be_totals(run), strict=False)
        )

    def cancel(self, number: str, day: date, type_: str | None) -> bool:
        """For a row that the table calls cancelled. True for the first."""
        self._cancelled.add(0, (number, day, type_ or "TD01"))
        return len(self._cancelled) == 1

    def close(self) -> None:
        """After every sheet of the file. One that has other rows of a cancelled number says itself what counts."""
        for own, day, type_ in self._cancelled.read(0):
            ordinal = len(self.documents)
            if (heading := self._heading(own, "", day, type_)).ordinal == ordinal:
                self._spool.extend([(*heading[:4], (), "", "")], [About(self._spool.count, 0, 0, ordinal, False)])
        self._cancelled = Shelves()

    def finish(self, batch: Batch) -> None:
        """Leaves out the subtotals, and the second copy of a document whose every line is there twice."""
        self._take_rows(batch)
        if self._finished == self._spool.count:
            return
        self._finished = self._spool.count
        batch.problems += [problem for problem, total in self._untyped.values() if total > 0]
        subtotals, repeats = _LeftOut(), _LeftOut()
        for lines in self._suspected():
            for about in _copies(list(lines)):
                del lines[about]
                repeats.add(about)
                self._dropped.add(about.position)
            abouts = list(lines)
            for index, adds_up in sorted_out(list(lines.values())):
                if adds_up:
                    subtotals.add(abouts[index])
                    self._dropped.add(abouts[index].position)
                else:
                    message = gettext(
                        "La riga sembra un totale, ma non è la somma di altre righe: eliminala o rinominala."
                    )
                    batch.fail(self._problem(message, abouts[index]))
        self._report(subtotals, repeats, batch)

    def _suspected(self) -> Iterator[dict[About, Entry]]:
        """Each such document's lines, in their order. An export may end every document with its total."""
        for shelf in self._spool.shelves():
            if self._spool.is_plain(shelf):
                continue
            self._thinned.add(shelf)
            documents: dict[int, dict[About, Staged]] = defaultdict(dict)
            for line, about in chain.from_iterable(self._spool.lines(shelf)):
                documents[line[0]][about] = line
            for lines in documents.values():
                if any(about.suspect for about in lines) or len({about.mark for about in lines}) < len(lines):
                    yield {about: _entry(Line._make(line[4]), suspect=about.suspect) for about, line in lines.items()}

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

    def _problem(self, message: str, about: About) -> Problem:
        return Problem(message, list(self._sheets)[about.sheet].at(about.row))

    def __iter__(self) -> Iterator[tuple[int, str]]:
        """The runs for `staging`, shelf after shelf."""
        for shelf in self._spool.shelves():
            if shelf not in self._thinned:
                yield from self._spool.runs(shelf)
                continue
            for lines in self._spool.lines(shelf):
                if kept := [line for line, about in lines if about.position not in self._dropped]:
                    yield staging.run_of(kept)


def _faults_of(headings: list[_Heading]) -> Iterator[tuple[int, str, str]]:
    for at, (_ordinal, _type, own, _day, agrees, _like) in enumerate(headings):
        if len(own) > MAX_NUMBER_CHARACTERS:
            yield at, "number", gettext("Il numero supera i %(limit)s caratteri.") % {"limit": MAX_NUMBER_CHARACTERS}
        if not agrees:
            yield at, "date", gettext("La stessa fattura ha in un’altra riga un’altra data o un altro tipo.")


def _copies(lines: list[About]) -> list[About]:
    """Two equal lines among others are two lines, such as the fixed charges of two flats."""
    counts = Counter(about.mark for about in lines)
    copies, seen = min(counts.values()), Counter[int]()
    later = []
    for about in lines:
        mark = about.mark
        seen[mark] += 1
        if seen[mark] * copies > counts[mark] + copies - 1:
            later.append(about)
    return later


def _entry(line: Line, *, suspect: bool) -> Entry:
    point = next((code for where, _label, code in line.tags if where == "data"), "")
    return Entry(line.description, Decimal(line.amount), line.unit, point, suspect)
