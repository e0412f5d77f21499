"""Sums the rows of one network, category and month that differ by customer, meter or another detail."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from registers.files.scratch import Firsts, Marks
from registers.formats import number
from registers.imports.batch import Batch
from registers.imports.sheets import Place, Sheet
from registers.imports.shelving import RowShelves
from registers.imports.tables import Row, Table
from registers.imports.totals import agrees
from registers.imports.wide import is_surely_total
from registers.refusals import Problem

_MOST_IN_MEMORY = 20_000  # sums. The rows of any others wait on disk
_OF_ALL = ("", "-", "tutti", "tutte", "(tutto)", "all")


@dataclass(slots=True)
class _Sum:
    row: Row | None = None  # the first, whose values grow
    count: int = 0
    clashes: list[Row] = field(default_factory=list)  # nothing tells them from the first
    totals: list[Row] = field(default_factory=list)  # they may be the sum of the others


class Summing:
    def __init__(self, table: Table, batch: Batch, *, several_sheets: bool) -> None:
        self.batch, self.several_sheets = batch, several_sheets
        self.waiting = RowShelves(table.columns[0].field)
        self.additive = {column.field for column in table.columns if column.additive}
        self.figures = {column.field for column in table.columns if column.kind == "number"}
        self.sums: dict[Hashable, _Sum] = {}
        self.itemised: set[Sheet] = set()  # some of their rows differ by a detail, so all are parts of a sum
        self.summed: Counter[Sheet] = Counter()
        self.results: Counter[Sheet] = Counter()
        self.subtotals: dict[Sheet, Place] = {}  # the first of each
        self._sheets: dict[Sheet, int] = {}
        self._first_sheets: Firsts[int] = Firsts()
        self._contents = Marks()

    def rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            if not row.detail:
                yield row
            elif not self._is_in_another_sheet(row, key := self._key(row)):
                if key in self.sums or len(self.sums) < _MOST_IN_MEMORY:
                    self._add(self.sums, key, row)
                else:
                    self.waiting.keep(row)
        for shelf in self.waiting.names():
            yield from self._sum_shelf(self.waiting.read(shelf))
        for own in self.sums.values():
            yield from self._close(own)
        message = _("Questa riga, e ogni altra che è il totale di altre righe, non conta.")
        self.batch.notices += [Problem(message, place) for place in self.subtotals.values()]
        for sheet, count in self.summed.items():
            sheet.upload.private = True
            message = _("%(rows)s righe che differiscono per cliente, contatore o altro sono sommate in %(sums)s.")
            counts = {"rows": number(count), "sums": number(self.results[sheet])}
            self.batch.notices.append(Problem(message % counts, sheet.place))

    def _sum_shelf(self, rows: Iterable[Row]) -> Iterator[Row]:
        """A sum is left for the end only if another shelf may yet show that its sheet goes into detail."""
        sums: dict[Hashable, _Sum] = {}
        for row in rows:
            self._add(sums, self._key(row), row)
        for key, own in sums.items():
            if all(row.sheet in self.itemised for row in (*own.clashes, *own.totals)):
                yield from self._close(own)
            else:
                self.sums[key] = own

    def _key(self, row: Row) -> Hashable:
        """Sheets that go into different detail may be two views of the same sales: they are not added together."""
        labels = [name if name in self.figures else value for name, value in sorted(row.values.items())]
        return row.operator, row.detail[0], *labels

    def _is_in_another_sheet(self, row: Row, key: Hashable) -> bool:
        """Exports may overlap."""
        if not self.several_sheets:
            return False
        item = hash((key, row.detail))
        content = hash((item, *(str(row.values[name].normalize()) for name in self._added(row))))
        own = self._sheets.setdefault(row.sheet, len(self._sheets))
        first = self._first_sheets.setdefault(item, own)
        if first == own:
            self._contents.add(content)
        elif content not in self._contents:
            message = _("La stessa riga compare con altri valori in %(place)s: lasciane una.")
            self.batch.fail(Problem(message % {"place": list(self._sheets)[first].place}, row.place))
        return first != own

    def _added(self, row: Row) -> list[str]:
        return sorted(name for name in self.additive if row.values.get(name) is not None)

    def _add(self, sums: dict[Hashable, _Sum], key: Hashable, row: Row) -> None:
        own = sums.get(key) or sums.setdefault(key, _Sum())
        cells: Any = row.detail[1]
        if row.sums_up or (cells and all(str(cell).lower() in _OF_ALL for cell in cells)):
            own.totals.append(row)
        elif own.row and own.row.detail == row.detail and row.sheet not in self.itemised:
            own.clashes.append(row)
        else:
            self._sum(own, row)

    def _sum(self, own: _Sum, row: Row) -> None:
        own.count += 1
        if own.row is None:
            own.row = row
            return
        self.itemised.add(row.sheet)
        if row.sheet is not own.row.sheet:
            row.sheet.upload.private = True
            self.batch.companions.add((row.operator, row.sheet.upload))
        values = own.row.values
        for name in self.figures:
            old, new = values.get(name), row.values.get(name)
            if name in self.additive and old is not None and new is not None:
                values[name] = old + new
            elif old != new:
                message = _("Il valore non si può sommare a quello di %(place)s: lascia una sola riga.")
                self.batch.fail(Problem(message % {"place": own.row.place}, row.place, name))

    def _close(self, own: _Sum) -> Iterator[Row]:
        apart = [row for row in own.clashes if row.sheet not in self.itemised]
        for row in own.clashes:
            if row.sheet in self.itemised:
                self._sum(own, row)
        for row in sorted(own.totals, key=lambda row: (_says_total(row), not row.sums_up)):
            if self._is_total(own, row):
                self.subtotals.setdefault(row.sheet, row.place)
                continue
            if own.row and _says_total(row):
                message = _("Il totale non è la somma delle righe con le stesse voci (da %(place)s).")
                self.batch.fail(Problem(message % {"place": own.row.place}, row.place))
            elif own.row and own.row.detail == row.detail and row.sheet not in self.itemised:
                apart.append(row)
            else:
                self._sum(own, row)
        assert own.row
        if own.count > 1:
            self.summed[own.row.sheet] += own.count
            self.results[own.row.sheet] += 1
        yield own.row
        for row in apart:
            if row.values == own.row.values:
                message = _("Non è chiaro se la riga ripete quella di %(place)s o le si somma: lasciane una.")
                self.batch.fail(Problem(message % {"place": own.row.place}, row.place))
            yield row  # for `record` to say that they contradict each other

    def _is_total(self, own: _Sum, row: Row) -> bool:
        """One customer with no name and another's very figures is no subtotal, unless it says so."""
        sums = own.row.values if own.row and (own.count > 1 or row.sums_up or row.sheet in self.itemised) else {}
        return bool(sums) and all(
            sums.get(name) is not None and agrees(row.values[name], sums[name]) for name in self._added(row)
        )


def _says_total(row: Row) -> bool:
    cells: Any = row.detail[1]
    return row.sums_up and any(is_surely_total(str(cell)) for cell in cells)
