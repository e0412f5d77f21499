"""A billing system's export: a table with one row for each invoice line, under our headings or its own."""

import json
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import IO, Any

from django.utils.translation import gettext, ngettext

from registers.files.scratch import Firsts, Marks, Shelves
from registers.formats import number
from registers.imports.batch import Batch
from registers.imports.misleading import credit_message
from registers.imports.oddities import says_total
from registers.imports.qualifiers import names_credit_note
from registers.imports.sheets import Sheet
from registers.imports.tables import Row
from registers.imports.wide import is_just_total
from registers.invoices.allocation.periods import whole_month
from registers.invoices.reading.documents import CREDIT_NOTES, MAX_NUMBER_CHARACTERS, Line
from registers.invoices.storing import staging
from registers.invoices.storing.subtotals import Entry, sorted_out
from registers.refusals import Problem

_LARGEST, _MOST_PLACES = 10**13, 12
_DOCUMENTS_A_SHELF = 500


@dataclass
class _LeftOut:
    """Lines that do not count, for one reason."""

    count: int = 0
    first: tuple[int, str] | None = None  # its position on disk, and where the user wrote it

    def add(self, position: int, about: str) -> None:
        self.count, self.first = self.count + 1, min(self.first or (position, about), (position, about))


@dataclass(eq=False)
class BillingLines:
    """One file's lines, on disk. `finish` must follow the last."""

    # By year, number and credit note or not: the document's ordinal, type and date.
    documents: Firsts[tuple[int, str, date]] = field(default_factory=Firsts)
    _spool: IO[str] = field(default_factory=lambda: tempfile.SpooledTemporaryFile(1 << 20, "w+"))  # noqa: SIM115
    _sheets: dict[Sheet, int] = field(default_factory=dict)
    _suspects: Marks = field(default_factory=Marks)  # documents that may have subtotals, or be there twice
    _marks: Marks = field(default_factory=Marks)
    _dropped: Marks = field(default_factory=Marks)  # by position on disk
    # Those with no type, numbered like a credit note: the first row, and the total.
    _untyped: dict[int, tuple[Row, Decimal]] = field(default_factory=dict)

    def add(self, row: Row, batch: Batch) -> None:
        values = row.values
        own, day, type_ = _number(values), values["date"], values.get("type") or "TD01"
        key = (day.year, own, type_ in CREDIT_NOTES)
        ordinal, *heading = self.documents.setdefault(key, (len(self.documents), type_, day))
        faults = dict(_faults(values, own))
        if heading != [type_, day]:
            faults["date"] = gettext("La stessa fattura ha in un’altra riga un’altra data o un altro tipo.")
        if faults:
            batch.fail(*(Problem(message, row.place, name) for name, message in faults.items()))
            return
        if not values.get("type") and (names_credit_note(own) or own.upper().endswith("/NC")):
            first, total = self._untyped.get(ordinal, (row, 0))
            self._untyped[ordinal] = first, total + values["amount"]
        if values.get("heat_kwh") and values.get("quantity") is None:
            values |= {"quantity": values["heat_kwh"], "unit": "kWh"}
        content = staging.encode(type_, own, _iso(day), _line(values), values.get("name"), values.get("corrects"))
        mark, suspect = hash((content, row.detail)), _may_be_a_total(row)
        if not self._marks.add(mark) or suspect:
            self._suspects.add(ordinal)
        sheet = self._sheets.setdefault(row.sheet, len(self._sheets))
        self._spool.write(f"{ordinal} {sheet},{row.place.rpartition(' ')[2]},{mark},{suspect:d} {content}\n")

    def finish(self, batch: Batch) -> None:
        """Leaves out the subtotals, and the second copy of a document whose every line is there twice."""
        self._marks = Marks()
        positive = (row for row, total in self._untyped.values() if total > 0)
        batch.problems += [Problem(credit_message(_number(row.values)), row.place, "number") for row in positive]
        subtotals, repeats = _LeftOut(), _LeftOut()
        for lines in self._suspected():
            for position in _copies(lines):
                repeats.add(position, lines.pop(position)[0])
                self._dropped.add(position)
            positions = list(lines)
            for index, adds_up in sorted_out([entry for _about, entry in lines.values()]):
                about = lines[positions[index]][0]
                if adds_up:
                    subtotals.add(positions[index], about)
                    self._dropped.add(positions[index])
                else:
                    message = gettext(
                        "La riga sembra un totale, ma non è la somma di altre righe: eliminala o rinominala."
                    )
                    batch.fail(self._problem(message, about))
        self._report(subtotals, repeats, batch)

    def _suspected(self) -> Iterator[dict[int, tuple[str, Entry]]]:
        """Each such document's lines by position. An export may end every document with its total."""
        shelves: Shelves[tuple[int, int, str, str]] = Shelves()
        for position, (ordinal, about, content) in enumerate(self._stored() if self._suspects else ()):
            if ordinal in self._suspects:
                shelves.add(ordinal // _DOCUMENTS_A_SHELF, (position, ordinal, about, content))
        for shelf in shelves.names():
            documents: dict[int, dict[int, tuple[str, Entry]]] = defaultdict(dict)
            for position, ordinal, about, content in shelves.read(shelf):
                documents[ordinal][position] = about, _entry(content, suspect=about.endswith("1"))
            yield from documents.values()

    def _report(self, subtotals: _LeftOut, repeats: _LeftOut, batch: Batch) -> None:
        if subtotals.first:
            message = ngettext(
                "%(count)s riga è il totale di altre righe della sua fattura e non conta.",
                "%(count)s righe, a partire da questa, sono totali di altre righe della loro fattura e non contano.",
                subtotals.count,
            )
            batch.notices.append(self._problem(message % {"count": number(subtotals.count)}, subtotals.first[1]))
        if not repeats.first:
            return
        if any((layout := batch.layouts.get(sheet)) and layout.totalled for sheet in self._sheets):
            message = gettext("Da qui una fattura è ripetuta, e il totale del file la conta due volte: eliminane una.")
            batch.fail(self._problem(message, repeats.first[1]))
        else:
            message = gettext(
                "Le righe ripetute non si sommano, contano una volta sola. Sono %(count)s, a partire da questa."
            )
            batch.notices.append(self._problem(message % {"count": number(repeats.count)}, repeats.first[1]))

    def _problem(self, message: str, about: str) -> Problem:
        sheet, row = map(int, about.split(",")[:2])
        return Problem(message, list(self._sheets)[sheet].at(row))

    def _stored(self) -> Iterator[tuple[int, str, str]]:
        self._spool.seek(0)
        for text in self._spool:
            ordinal, about, content = text.split(" ", 2)
            yield int(ordinal), about, content

    def __iter__(self) -> Iterator[tuple[int, str]]:
        for position, (ordinal, _about, content) in enumerate(self._stored()):
            if not (self._dropped and position in self._dropped):
                yield ordinal, content


def _may_be_a_total(row: Row) -> bool:
    """By its description or by a column such as `Tipo riga`, never by the customer's name."""
    description = row.values["description"]
    if not row.sums_up:
        return not (description or row.values.get("article"))
    others: Any = row.detail[1] if row.detail else ()
    return says_total(description) or not description or any(is_just_total(str(cell)) for cell in others)


def _copies(lines: dict[int, tuple[str, Entry]]) -> list[int]:
    """Two equal lines among others are two lines, such as the fixed charges of two flats."""
    marks = {position: about.split(",")[2] for position, (about, _entry) in lines.items()}
    counts = Counter(marks.values())
    copies, seen = min(counts.values()), Counter[str]()
    later = []
    for position, mark in marks.items():
        seen[mark] += 1
        if seen[mark] * copies > counts[mark] + copies - 1:
            later.append(position)
    return later


def _entry(content: str, *, suspect: bool) -> Entry:
    line = Line(*json.loads(content)[3])
    point = next((code for where, _label, code in line.tags if where == "data"), "")
    return Entry(line.description, Decimal(line.amount), line.unit, point, suspect)


def _number(values: dict[str, Any]) -> str:
    """With its series, as the e-invoice has it."""
    own, series = " ".join(values["number"].split()), values.get("series", "").strip("/- ")
    own = own[:-2] if own.endswith(".0") and own[:-2].isdigit() else own  # a program printed it as a float
    has_it = not own.isdigit() and series.upper() in own.upper().replace("-", "/").replace(" ", "/").split("/")
    return f"{own}/{series}" if series and not has_it else own


def _faults(values: dict[str, Any], number: str) -> Iterable[tuple[str, str]]:
    if len(number) > MAX_NUMBER_CHARACTERS:
        yield "number", gettext("Il numero supera i %(limit)s caratteri.") % {"limit": MAX_NUMBER_CHARACTERS}
    for name in ("quantity", "heat_kwh", "amount", "vat_percent"):
        if abs(values.get(name) or 0) >= _LARGEST:
            yield name, gettext("Il numero è troppo grande per una fattura.")
    first, last = values.get("first_day"), values.get("last_day")
    if bool(first) != bool(last) or (first and last < first):
        yield "last_day", gettext("Il periodo ha bisogno di due date, la prima non dopo la seconda.")


@lru_cache(maxsize=4096)
def _iso(day: date | None) -> str:
    return day.isoformat() if day else ""


def _figure(value: Decimal | None) -> str:
    return "" if value is None else f"{round(value, _MOST_PLACES).normalize() + 0:f}"


def _line(values: dict[str, Any]) -> Line:
    period = (values.get("first_day"), values.get("last_day"))
    if not period[0] and values.get("month"):
        period = whole_month(values["month"])
    codes = (("data", "UTENZA", "point"), ("article", "", "article"), ("customer", "", "customer"))
    first_day, last_day = map(_iso, period)
    return Line(
        number="",
        description=values["description"],
        quantity=_figure(values.get("quantity")),
        unit=values.get("unit", ""),
        first_day=first_day,
        last_day=last_day,
        price="",
        amount=_figure(values["amount"]),
        vat_percent=_figure(values.get("vat_percent")),
        vat_nature="",
        tags=[(where, label, values[name]) for where, label, name in codes if values.get(name)],
    )
