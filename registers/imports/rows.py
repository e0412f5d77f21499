"""Walks the rows under a header: tells data from totals, headings and footers, and notes all that cannot be read."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import compress, islice, repeat

from django.utils.translation import gettext as _

from registers.formats import number as figure
from registers.imports import runs, titles, units
from registers.imports.batch import Batch, too_many_problems
from registers.imports.cells import Cell, NumberedRow, is_rule, shown
from registers.imports.closing_notes import closing_notes
from registers.imports.details import Details
from registers.imports.effects import suspicions
from registers.imports.layouts import COLUMNS, Layout
from registers.imports.misleading import Telltales, misleading_columns
from registers.imports.notation import Notation
from registers.imports.oddities import Oddities, is_pivot_blank, is_prose, says_total
from registers.imports.records import LongForm, WideForm
from registers.imports.remarks import Remarks
from registers.imports.repeats import Repeats
from registers.imports.runs import Run
from registers.imports.tables import Column, Row
from registers.imports.wide import is_surely_total
from registers.refusals import Problem


def read_rows(layout: Layout, notation: Notation, batch: Batch, most: int | None = None) -> Iterator[Row]:
    """The rows with nothing wrong, repeats once. In the wide form each figure is a row."""
    for found in read_runs(layout, notation, batch, most):
        yield from found.rows() if isinstance(found, Run) else (found,)


def read_runs(layout: Layout, notation: Notation, batch: Batch, most: int | None = None) -> Iterator[Row | Run]:
    """The same, with ordinary rows that follow each other left together."""
    problems, notices = layout.findings()
    problems += suspicions(layout, notation)
    problems += (Problem(text, layout.sheet.at(layout.header[0]), code=COLUMNS) for text in misleading_columns(layout))
    batch.problems += problems
    batch.notices += notices
    if not (layout.spread and layout.spread.problems):
        rows = _Walk(layout, notation, batch).rows(islice(layout.body(), most))
        yield from (row for row in rows if not problems)


class _Walk:
    def __init__(self, layout: Layout, notation: Notation, batch: Batch) -> None:
        self.layout, self.sheet, self.batch = layout, layout.sheet, batch
        self.remarks, self.oddities = Remarks(layout.sheet, batch), Oddities(layout)
        self.form = (WideForm if layout.spread else LongForm)(layout, notation, batch, self.remarks)
        self.details = Details(layout, self.form.fields, batch)
        self.telltales = Telltales(layout, notation)
        self.count = self.totals = 0  # of the rows of data, and of totals
        self.closed = False  # the last row was a total
        self.above: list[Cell] = [""] * self.oddities.width
        self.last: list[Cell] = []  # the last row as written, if it was one of data
        self.stopped = False  # by too many faults
        self.heading: NumberedRow | None = None  # until a row continues it
        self.opening_totals: list[NumberedRow] = []
        self.repeats = Repeats()
        self.left_out: Counter[str] = Counter()
        self.sheet.upload.private |= self.details.personal

    def rows(self, body: Iterator[NumberedRow]) -> Iterator[Row | Run]:
        for some in runs.in_turn(body):
            run = self._run(some) if len(some) >= runs.SHORTEST else None
            yield from self._each(some) if run is None else run
            if self.stopped:
                return
        if self.last and self.oddities.looks_cut(self.remarks.number, self.last):
            self.remarks.fail(_("Il file sembra troncato qui. Se la riga è completa, aggiungi un a capo alla fine."))
        self._finish()

    def _run(self, some: list[NumberedRow]) -> Iterable[Row | Run] | None:
        """`None` where the rows must be read one by one."""
        layout, form = self.layout, self.form
        special = layout.spread or layout.qualifiers or layout.given or self.sheet.merged or form.names_operator
        if special or self.telltales.any or self.heading or self.remarks.exhausted:
            return None
        columns = runs.ordinary_columns(some, self.oddities)
        if not (columns and (run := runs.read_run(form, [number for number, _cells in some], columns))):
            return None
        self.count, self.closed = self.count + len(some), False
        self.remarks.number, self.above = some[-1]
        self.last = self.above
        detailed = self.details.possible
        details = [self.details.of(cells) for _number, cells in some] if detailed else [()] * len(some)
        if not layout.table.has_documents:
            fields = {bound.meaning.column.field for bound in form.figures}
            if not all(new := self.repeats.are_new(run, fields, (columns[at] for at in layout.unknown), details)):
                run, details = run.only(new), list(compress(details, new))
        for key, figures in run.addends.items():
            form.sums.add_column(key, figures)
        return map(Row.detailed, run.rows(), details, repeat(False)) if detailed else [run] * bool(run.numbers)

    def _each(self, some: list[NumberedRow]) -> Iterator[Row]:
        remarks, oddities, width = self.remarks, self.oddities, self.oddities.width
        for remarks.number, written in some:
            if remarks.exhausted:
                self.batch.problems.append(too_many_problems(self.sheet.place))
                self.stopped = True
                return
            if is_rule(written):
                continue
            cells = written if len(written) >= width else [*written, *[""] * (width - len(written))]
            sums_up = any(map(says_total, oddities.texts(cells)))
            if sums_up or "" in oddities.needed(cells) or (oddities.carried and cells[oddities.carried[0]] == ""):
                if not (cells := self._unusual(cells)):
                    self.last = []
                    continue
            elif self.heading:
                self._drop_heading()
            self.count, self.closed, self.above, self.last = self.count + 1, False, cells, written
            if (len(written) > width or oddities.gaps) and (misfit := oddities.misfit(written)):
                remarks.fail(misfit)
            else:
                yield from self._read(cells, sums_up)

    def _read(self, cells: list[Cell], sums_up: bool) -> list[Row]:
        form, failures = self.form, self.remarks.failures
        records = form.read(cells)
        if form.effect.left_out:
            self.left_out[form.effect.left_out] += 1
            self._tell_if_cancelled(cells)
            return []
        if self.telltales.any and (fault := self.telltales.fault_in(cells, adds=sum(v for _at, v in form.addends) > 0)):
            self.remarks.fail(*fault, COLUMNS)
        good = failures == self.remarks.failures
        detail = self.details.of(cells) if self.details.possible else ()
        number, sheet, operator = self.remarks.number, self.sheet, form.operator
        may_repeat = good and records and not self.layout.table.has_documents
        if may_repeat and not self.repeats.is_new(number, operator, records, self.details.unread(cells), detail):
            return []
        form.sums.add_all(form.addends, aside=sums_up)
        rows = [Row(own, sheet.at(number, headers), sheet, operator) for own, headers in records if good]
        return [row.detailed(detail, sums_up) for row in rows] if detail or sums_up else rows

    def _tell_if_cancelled(self, cells: list[Cell]) -> None:
        form, cancels = self.form, self.layout.table.cancels
        if cancels and form.is_cancelled():
            cancels(
                Row(form.labels_in(cells), self.sheet.at(self.remarks.number), self.sheet, form.operator), self.batch
            )
        elif cancels:
            self.remarks.say_once(
                _("Questo stato non toglie una fattura già nel registro: se serve, escludila dalla sua pagina."), ""
            )

    def _unusual(self, cells: list[Cell]) -> list[Cell]:
        """The row with what it takes from the one above; nothing if it is no row of data."""
        oddities, form = self.oddities, self.form
        if is_pivot_blank(cells):
            return []
        if (counted := oddities.rows_counted(cells)) is not None:
            self._check_count(counted)
        elif given := self._given_in(cells):
            form.give(given)
        elif self._is_total(cells):
            self._total(cells)
        elif not oddities.is_heading(cells) and (remark := oddities.remark_in(cells, under_total=self.closed)):
            self._remark(str(remark))
        elif oddities.is_heading(cells):
            self._keep_heading(cells)
        else:
            whole = self._continued(cells)
            if not (oddities.lacks_labels(whole) and self.count and form.adds_up(cells)):
                return whole
            self._total(cells)
        return []

    def _given_in(self, cells: list[Cell]) -> dict[Column, Cell]:
        given = titles.given_in(self.layout, cells) if self.layout.given else {}
        return {column: cell for column, cell in given.items() if column in self.layout.given}

    def _is_total(self, cells: list[Cell]) -> bool:
        if self.oddities.is_total(cells):
            return not (self.layout.table.has_documents and self._may_be_a_line(cells))
        # With every label filled in, as in `Totale Rossi;R01;DOM;2025-01`, only the figures can tell.
        worded = self.layout.table.summed and any(is_surely_total(str(cell)) for cell in self.oddities.texts(cells))
        return (worded or self.oddities.names_only_its_measure(cells)) and self.form.adds_up(cells)

    def _may_be_a_line(self, cells: list[Cell]) -> bool:
        """A total among a document's lines is told by the document, unless the running sums already tell it."""
        described = any(says_total(cells[at]) for at in self.oddities.labels if at not in self.oddities.carried)
        return described and bool(self.count) and not self.closed and not self.form.adds_up(cells)

    def _continued(self, cells: list[Cell]) -> list[Cell]:
        left = self.oddities.left_to_above(cells, self.above)
        if not any(self.above[at] != "" for at in left) or not set(left) & set(self.oddities.labels):
            self._drop_heading()
            return cells
        self.heading = None
        self.remarks.say_once(_("Qui e dove mancano, le voci iniziali sono quelle della riga sopra."))
        return [self.above[at] if at in left else cell for at, cell in enumerate(cells)]

    def _keep_heading(self, cells: list[Cell]) -> None:
        if is_prose(cells) and self.heading and is_prose(self.heading[1]) and cells[0] != "":
            self._drop_heading(at_end=True)  # footnotes, one after the other
        self.above = self._continued(cells)
        self.heading = (self.remarks.number, cells)

    def _drop_heading(self, *, at_end: bool = False) -> None:
        """No row continued it: it was a note, or a row with its figures missing."""
        if self.heading:
            (number, cells), self.heading = self.heading, None
            text = titles.text_of(cells)
            if not at_end and (fault := titles.changes_meaning(text)):
                self.remarks.fail(fault, number=number)
            elif (at_end and is_prose(cells)) or self.oddities.remark_in(cells, under_total=self.closed):
                self._remark(text, number)
            else:
                message = _("La riga ha solo «%(text)s»: completala o eliminala.")
                self.remarks.fail(message % {"text": shown(text)}, number=number)

    def _remark(self, text: str, number: int = 0) -> None:
        """A footnote may be what says that the figures are in thousands."""
        stated = units.stated_in(text) - self.layout.stated_units
        meanings = [bound.meaning for bound in self.form.figures] or list(getattr(self.form, "measures", ()))
        words = units.unclear_in(text) or "".join(titles.contradicted(stated, meaning) for meaning in meanings)
        if words and self.layout.table.adds_up:
            self.remarks.fail(titles.unclear_message(shown(text)), number=number)
        elif self.layout.given and re.match(r"(?!#)\S+( \S+){0,3}$", text) and not self.closed:
            self.remarks.fail(_("Non è chiaro se «%(text)s» riguarda le righe sotto.") % {"text": shown(text)})
        else:
            self.remarks.say_once(_("«%(text)s» non fa parte della tabella e non viene letto."), text, number)

    def _check_count(self, counted: int) -> None:
        if counted not in (self.count, self.count + self.totals):
            message = _("Qui le righe sono %(stated)s, ma nel file sono %(found)s: esportalo di nuovo.")
            self.remarks.fail(message % {"stated": figure(counted), "found": figure(self.count)})

    def _total(self, cells: list[Cell]) -> None:
        self.closed, self.totals, self.layout.totalled = True, self.totals + 1, True
        if self.count:
            self.form.check_totals(cells, self._explanation())
        else:
            self.opening_totals.append((self.remarks.number, cells))

    def _explanation(self) -> str:
        """Of a total that does not agree."""
        repeated = self.repeats.numbers
        causes = {
            _("Il foglio ha righe nascoste, che vengono lette: togli il filtro, o eliminale."): self.sheet.hidden_rows,
            _("Le righe ripetute contano una volta sola: eliminale, o distinguile con una colonna."): repeated,
            _("Le righe annullate o in bozza non contano: eliminale."): self.left_out,
        }
        return " ".join(text for text, applies in causes.items() if applies)

    def _finish(self) -> None:
        self._drop_heading(at_end=True)
        for number, cells in self.opening_totals if self.count else ():
            self.remarks.number = number
            self.form.check_totals(cells, self._explanation())
        for problem, is_fault in self.form.effects.closing(self.form.operator):
            (self.batch.problems if is_fault else self.batch.notices).append(problem)
        notes = closing_notes(self.layout, self.count, self.left_out)
        self.batch.notices += [Problem(text, self.sheet.place) for text in notes]
        if repeated := self.repeats.numbers:
            message = _(
                "Le righe ripetute non si sommano, contano una volta sola. Sono %(count)s, a partire da questa."
            )
            self.batch.notices.append(Problem(message % {"count": len(repeated)}, self.sheet.at(repeated[0])))
