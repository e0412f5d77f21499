"""Reads any mix of files, in any order, into one batch."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice

from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.imports import pivots
from registers.imports.batch import Batch
from registers.imports.cells import shown
from registers.imports.formats import format_of
from registers.imports.headers import dismissal_of, find_layout, likely_header
from registers.imports.layouts import COLUMNS, Layout
from registers.imports.models import CODED, ColumnMapping
from registers.imports.notation import Notation
from registers.imports.pipeline import read_table
from registers.imports.sheets import Sheet, read_sheets
from registers.imports.tables import Table
from registers.masterdata.models import OperatorProfile
from registers.recording import MOST_PROBLEMS
from registers.refusals import Problem, Refused
from tariffs.imports import arera_workbook
from tariffs.imports.catalogue import hooks, readable_tables, tables
from tariffs.imports.confirming import confirm_restated


def gather(
    uploads: Sequence[Upload], operator: str | None = None, decimal_mark: str = "", *, blind: bool = False
) -> Batch:
    """Stores nothing and raises nothing: what is wrong is in `problems`. `blind` is as in `Batch`."""
    batch = Batch(operator, blind=blind)
    files, others = recognise(uploads, batch)
    found: dict[Table, list[tuple[Layout, Notation]]] = defaultdict(list)
    for sheets in list(files):
        layouts = [layout for sheet in sheets if (layout := batch.layouts.get(sheet)) and not layout.missing]
        try:
            notation = Notation.of(layouts, decimal_mark)
        except Refused as refusal:
            batch.problems += refusal.problems
            files.remove(sheets)
            continue
        for layout in layouts:
            found[layout.table].append((layout, notation))
    for table in readable_tables():
        if table in found:
            with _noting(batch):
                table.build(read_table(table, found[table], batch), batch)
    for sheets in files:
        with _noting(batch):
            _offer_sheets(sheets, batch)
        _keep_private(sheets, batch)
    for upload in others:
        with _noting(batch):
            if not any(claim(upload, batch) for claim in hooks("claim_file")):
                read_sheets(upload)  # refuses it in the usual words
    batch.problems += islice(_foreign_rows(batch), MOST_PROBLEMS)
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


def recognise(uploads: Sequence[Upload], batch: Batch) -> tuple[list[list[Sheet]], list[Upload]]:
    """Fills in `batch.layouts`, and reads no row. Gives each file's sheets, and the files that are no table."""
    files, others, mappings = [], [], _mappings(batch)
    vocabulary = batch.scratch().vocabulary(_operator(batch))
    for upload in uploads:
        with _noting(batch):
            if format_of(upload) is None:
                others.append(upload)
                continue
            files.append([pivots.unfolded(sheet, vocabulary) for sheet in read_sheets(upload)])
            for sheet in files[-1]:
                if sheet.hidden:
                    batch.notices.append(Problem(_("Il foglio è nascosto e non viene letto."), sheet.place))
                else:
                    batch.layouts[sheet] = _layout(sheet, mappings)
    return files, others


def _operator(batch: Batch) -> str | None:
    """As far as it is known before any row is read."""
    with suppress(Refused):
        return None if batch.blind else batch.operator()
    return None


def _mappings(batch: Batch) -> list[ColumnMapping]:
    """The operator's, then the installation's, each newest first."""
    chains = dict.fromkeys((_operator(batch), None))
    return [mapping for chain in chains for mapping in ColumnMapping.objects.current(chain).order_by("-id")]


def _layout(sheet: Sheet, mappings: list[ColumnMapping]) -> Layout | None:
    layout = None if dismissal_of(sheet, mappings) else find_layout(sheet, readable_tables(), mappings)
    if layout and layout.mapping:
        # The user has said that the file has no such column: that is clear while the register has only one.
        for column in (column for column in layout.missing if column.refers):
            codes = {row.code for row in CODED[column.refers].objects.current(layout.mapping.operator_id)}
            layout.given |= {column: codes.pop()} if len(codes) == 1 else {}
    return layout


def mapping_for(sheet: Sheet, layout: Layout | None, batch: Batch) -> ColumnMapping | None:
    """The choice that was made for just these headings, in the chain of the import."""
    if layout:
        mapping = layout.mapping if layout.dismissed == layout.unknown.keys() else None
    else:
        mapping = dismissal_of(sheet, _mappings(batch))
    return mapping if mapping and mapping.operator_id == batch.chosen_operator else None


def _offer_sheets(sheets: list[Sheet], batch: Batch) -> None:
    """To the readers that need no header of ours. A sheet of notes may be passed over; a near miss may not."""
    visible = {sheet: batch.layouts[sheet] for sheet in sheets if sheet in batch.layouts}
    strangers = []
    for sheet, layout in visible.items():
        if layout and not layout.missing:
            continue
        if arera_workbook.is_month_sheet(sheet):
            batch.claimed.add(sheet)
            with _noting(batch):
                arera_workbook.read_month_sheet(sheet, batch)
        elif dismissal_of(sheet, _mappings(batch)):
            batch.notices.append(Problem(_("Il foglio non viene letto, come è stato scelto."), sheet.place))
        elif any(claim(sheet, batch) for claim in hooks("claim_sheet")):
            batch.claimed.add(sheet)
        elif layout:
            list(read_table(layout.table, [(layout, Notation.of([layout]))], batch))  # for its problems: it has no row
        else:
            strangers.append(sheet)
    for sheet in strangers:
        batch.notices += [_passed_over(sheet)] if len(strangers) < len(visible) else []
        batch.problems += [_unknown(sheet)] if len(strangers) == len(visible) else []


def _passed_over(sheet: Sheet) -> Problem:
    return Problem(_("Il foglio non contiene una tabella nota e non viene letto."), sheet.place)


def _unknown(sheet: Sheet) -> Problem:
    headers = [shown(cell) for cell in likely_header(sheet)[1][:20] if cell != ""]
    if pivots.compact_header(sheet):
        message = _(
            "È una tabella pivot in formato compatto, con voci che non sono reti, categorie o mesi noti: "
            "in Excel scegli Progettazione, Layout rapporto, «Mostra in formato tabella», e salva."
        )
        return Problem(message, sheet.place)
    message = _("Queste colonne non sono di una tabella nota: %(headers)s. Le tabelle sono: %(tables)s.")
    return Problem(message % {"headers": ", ".join(headers), "tables": ", ".join(tables())}, sheet.place, code=COLUMNS)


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
