"""Reads any mix of files, in any order, into one batch."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain

from django.utils.translation import gettext as _

from registers.documents.store import Upload
from registers.imports.batch import Batch
from registers.imports.cells import shown
from registers.imports.headers import Layout, find_layout
from registers.imports.notation import Notation
from registers.imports.rows import read_rows
from registers.imports.sheets import Sheet, format_of, read_sheets
from registers.imports.tables import Row, Table
from registers.ledger.models import Fact
from registers.masterdata.models import Category, Network, OperatorProfile
from registers.refusals import Problem, Refused
from tariffs.imports import arera_workbook
from tariffs.imports.catalogue import hooks, readable_tables, tables
from tariffs.imports.confirming import confirm_restated


def gather(uploads: Sequence[Upload], operator: str | None = None, decimal_mark: str = "") -> Batch:
    """Stores nothing and raises nothing: what is wrong is in `problems`."""
    batch = Batch(operator)
    found: dict[Table, list[tuple[Layout, Notation]]] = defaultdict(list)
    others: list[Upload] = []
    files: list[tuple[list[Sheet], list[Sheet]]] = []
    for upload in uploads:
        with _noting(batch):
            if format_of(upload) is None:
                others.append(upload)
                continue
            sheets = read_sheets(upload)
            layouts, unmatched = _layouts(sheets, batch)
            notation = Notation.of(layouts, decimal_mark)
            for layout in layouts:
                found[layout.table].append((layout, notation))
            files.append((sheets, unmatched))
    for table in readable_tables():
        if table in found:
            with _noting(batch):
                table.build(chain.from_iterable(_rows(*pair, batch) for pair in found[table]), batch)
    for sheets, unmatched in files:
        with _noting(batch):
            _offer_sheets(sheets, unmatched, batch)
        _keep_private(sheets, batch)
    for upload in others:
        with _noting(batch):
            if not any(claim(upload, batch) for claim in hooks("claim_file")):
                read_sheets(upload)  # refuses it in the usual words
    batch.problems += [*_foreign_rows(batch), *_lost_zeros(batch)]
    batch.notices += _repeated_rows(batch)
    confirm_restated(batch)
    if not (batch.facts or batch.jobs or batch.problems):
        batch.problems.append(Problem(_("Nei file non c’è nulla da importare.")))
    return batch


@contextmanager
def _noting(batch: Batch) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        batch.problems += refusal.problems


def _rows(layout: Layout, notation: Notation, batch: Batch) -> Iterator[Row]:
    with _noting(batch):
        yield from read_rows(layout, notation, batch)


def _layouts(sheets: list[Sheet], batch: Batch) -> tuple[list[Layout], list[Sheet]]:
    """The sheets that hold a whole table, and the other visible ones."""
    layouts, unmatched = [], []
    for sheet in sheets:
        if sheet.hidden:
            batch.notices.append(Problem(_("Il foglio è nascosto e non viene letto."), sheet.place))
        elif (layout := find_layout(sheet, readable_tables())) and not layout.missing:
            layouts.append(layout)
        else:
            unmatched.append(sheet)
    return layouts, unmatched


def _offer_sheets(sheets: list[Sheet], unmatched: list[Sheet], batch: Batch) -> None:
    """To the readers that need no header of ours. A sheet of notes may be passed over; a near miss may not."""
    claims = hooks("claim_sheet")
    strangers = []
    for sheet in unmatched:
        if arera_workbook.is_month_sheet(sheet):
            with _noting(batch):
                arera_workbook.read_month_sheet(sheet, batch)
        elif any(claim(sheet, batch) for claim in claims):
            continue
        elif layout := find_layout(sheet, readable_tables()):
            list(_rows(layout, Notation.of([layout]), batch))  # for its problems: it yields no row
        else:
            strangers.append(sheet)
    if len(strangers) < sum(not sheet.hidden for sheet in sheets):
        message = _("Il foglio non contiene una tabella nota e non viene letto.")
        batch.notices += [Problem(message, sheet.place) for sheet in strangers]
        return
    for sheet in strangers:
        widest = max((cells for _number, cells in sheet.top[:10]), key=lambda cells: sum(cell != "" for cell in cells))
        message = _("Queste colonne non sono di una tabella nota: %(headers)s. Le tabelle sono: %(tables)s.")
        names = {"headers": ", ".join(shown(cell) for cell in widest[:20] if cell != ""), "tables": ", ".join(tables())}
        batch.problems.append(Problem(message % names, sheet.place))


def _keep_private(sheets: list[Sheet], batch: Batch) -> None:
    """Every operator can fetch the evidence of a shared value, so of a file with more in it only that sheet is kept."""
    shared = [sheet for sheet in sheets if any(fact.operator_id is None for fact in batch.by_sheet.get(sheet, ()))]
    published = any(map(arera_workbook.is_month_sheet, shared))  # its other sheets are ARERA's own notes
    if any(sheet not in shared and (sheet in batch.by_sheet or not published) for sheet in sheets):
        for sheet in shared:
            extract = _extract(sheet)
            for fact in batch.by_sheet[sheet]:
                fact.upload = extract


def _extract(sheet: Sheet) -> Upload:
    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and len(cell) > 1 and cell[0] in "=+-@" else cell

    text = io.StringIO()
    csv.writer(text).writerows(map(inert, cells) for _number, cells in sheet.rows())
    return Upload(f"{sheet.upload.name} - {sheet.name}.csv", text.getvalue().encode("utf-8-sig"))


def _foreign_rows(batch: Batch) -> Iterator[Problem]:
    """With an operator chosen, a row may name another only to describe it."""
    chosen = batch.chosen_operator
    if chosen and batch.named_operators - {chosen}:
        for fact in batch.facts:
            if fact.operator_id not in (None, chosen) and not isinstance(fact, OperatorProfile):
                message = _("La riga è dell’esercente %(other)s, non di %(chosen)s.")
                yield fact.problem(message % {"other": fact.operator_id, "chosen": chosen}, "operator")


def _lost_zeros(batch: Batch) -> Iterable[Problem]:
    """A spreadsheet turns 0017 into 17, which is another code."""
    models: dict[str, type[Network] | type[Category]] = {"rete": Network, "categoria": Category}
    for operator, name in {key[:2] for key in batch.numeric_codes if key[1] in models}:
        codes = set(models[name].objects.current(operator).values_list("code", flat=True))
        codes |= {fact.code for fact in batch.facts if isinstance(fact, models[name]) and fact.operator_id == operator}
        for code in sorted(code for code in codes if code.startswith("0")):
            if place := batch.numeric_codes.get((operator, name, code.lstrip("0"))):
                message = _("La cella contiene il numero %(number)s: se è il codice «%(code)s», scrivilo come testo.")
                yield Problem(message % {"number": code.lstrip("0"), "code": code}, place)


def _repeated_rows(batch: Batch) -> Iterator[Problem]:
    """Rows that contradict each other are refused by `record`; equal ones count once, which may not be meant."""
    for facts in batch.by_sheet.values():
        first: dict[object, Fact] = {}
        pairs = ((fact, first.setdefault((fact.operator_id, fact.key), fact)) for fact in facts)
        twins = [fact for fact, earlier in pairs if earlier is not fact and earlier.values() == fact.values()]
        if twins:
            message = _(
                "Le righe ripetute non si sommano, contano una volta sola. Sono %(count)s, a partire da questa."
            )
            yield Problem(message % {"count": len(twins)}, twins[0].place)
