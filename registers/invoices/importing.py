"""What invoices add to the import: e-invoices, a billing system's lines, and the table of supply points."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, groupby
from typing import TYPE_CHECKING

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from registers.files.store import Upload
from registers.imports.batch import Batch
from registers.imports.headers import find_layout
from registers.imports.models import INVOICE_LINES, ColumnMapping
from registers.imports.notation import Notation
from registers.imports.pipeline import read_table
from registers.imports.register_tables import CATEGORY, NETWORK, SINCE
from registers.imports.runs import Run
from registers.imports.sheets import Sheet
from registers.imports.tables import OPERATOR, Column, Row, Table
from registers.invoices.mapping.line_table import LINE_RULES
from registers.invoices.mapping.models import PointRule
from registers.invoices.reading.documents import MAX_NUMBER_CHARACTERS
from registers.invoices.storing import billing_columns
from registers.invoices.storing.billing_lines import number_of
from registers.invoices.turns import in_bulk
from registers.messages import Unreadable
from registers.refusals import Problem, Refused, translate

if TYPE_CHECKING:  # every import loads this module, and most have no invoice
    from registers.invoices.reading.contents import Reading
    from registers.invoices.storing.billing import BillingLines
    from registers.invoices.storing.deliveries import Delivery

_FIELDS = {
    "qualunque": PointRule.Field.ANY,
    "dati gestionali": PointRule.Field.DATA,
    "codice articolo": PointRule.Field.ARTICLE,
    "contratto": PointRule.Field.CONTRACT,
    "riferimento amministrazione": PointRule.Field.REFERENCE,
    "cliente": PointRule.Field.CUSTOMER,
    "descrizione": PointRule.Field.DESCRIPTION,
}


def _delivery(batch: Batch) -> "Delivery":
    from registers.invoices.storing.deliveries import Delivery

    delivery = next((job for job in batch.jobs if isinstance(job, Delivery)), None)
    if delivery is None:
        delivery = Delivery(batch.operator())
        batch.jobs.append(delivery)
    return delivery


def _points(rows: Iterable[Row], batch: Batch) -> None:
    for row in rows:
        values = {**row.values, "field_name": row.values["field_name"] or PointRule.Field.ANY.value}
        batch.add(PointRule(operator_id=row.operator, **values), row.place, row.sheet)


def _lines_of(sheet: Sheet, batch: Batch) -> "BillingLines":
    from registers.invoices.storing.billing import BillingLines

    tables = _delivery(batch).tables
    return tables.get(sheet.upload) or tables.setdefault(sheet.upload, BillingLines())


@in_bulk()
def _lines(rows: Iterable[Row], batch: Batch) -> None:
    for sheet, own in groupby(rows, lambda row: row.sheet):
        lines = _lines_of(sheet, batch)
        for row in own:
            lines.collect(row, batch)
    for lines in _delivery(batch).tables.values() if batch.jobs else ():
        lines.finish(batch)


def _run_of_lines(run: Run, batch: Batch) -> bool:
    _lines_of(run.sheet, batch).add_run(run, batch)
    return True


def _cancelled(row: Row, batch: Batch) -> None:
    """Without its number and date, the row names no document."""
    values = row.values
    own = number_of(values.get("number", ""), values.get("series", ""))
    if not (0 < len(own) <= MAX_NUMBER_CHARACTERS and values.get("date")):
        message = gettext(
            "Senza numero e data la riga annullata non toglie nulla: escludi la fattura dalla sua pagina."
        )
        batch.notices += [] if any(n.message == message for n in batch.notices) else [Problem(message, row.place)]
    elif _lines_of(row.sheet, batch).cancel(own, values["date"], values.get("type")):
        message = gettext(
            "Se una fattura annullata è anche in un altro file, smette di contare e resta in attesa: "
            "decidi dalla sua pagina."
        )
        batch.notices.append(Problem(message, row.place))


POINTS = Table(
    "utenze",
    _("Utenze delle fatture"),
    [
        Column(
            "utenza",
            "code",
            "code",
            ("codice utenza", "cliente", "codice cliente"),
            about=_("Il codice dell’utenza o del cliente, come compare in fattura. Può finire con *."),
        ),
        NETWORK,
        CATEGORY,
        Column("tipologia", "code", "contract_type", required=False, about=_("La tipologia di contratto, se serve.")),
        SINCE,
        Column(
            "campo",
            "choice",
            "field_name",
            required=False,
            choices={text: field.value for text, field in _FIELDS.items()},
            about=_("Dove sta il codice in fattura. Vuoto: ovunque, tranne che nella descrizione."),
        ),
        Column("etichetta", "text", "label", required=False, about=_("Il tipo di dato o di codice, come UTENZA.")),
        Column(
            "aliquota_iva",
            "number",
            "vat_percent",
            required=False,
            unit="%",
            about=_("Solo per le righe con questa aliquota IVA."),
        ),
    ],
    _points,
    implied=[OPERATOR],
)
LINES = Table(
    INVOICE_LINES,
    _("Righe delle fatture"),
    billing_columns.COLUMNS,
    _lines,
    implied=[billing_columns.HEAT],
    plausible=billing_columns.is_plausible,
    build_run=_run_of_lines,
    cancels=_cancelled,
)
TABLES = [POINTS, LINE_RULES, LINES]


def claim_file(upload: Upload, batch: Batch) -> bool:
    """A bad file on its own refuses the import, as does an archive past a limit. A bad member does not."""
    from registers.invoices.storing.deliveries import PREVIEWED
    from registers.invoices.storing.jobs import found_in, opening

    with upload.open() as stream:
        try:
            found = found_in(stream, upload.name)
            first = next(found, None)
        except Unreadable as fault:
            raise Refused([Problem(translate(fault.message), upload.name)]) from None
        if first and not first.location:
            return _claim_single(upload, first.reading, batch)
        start = opening(chain([first] if first else [], found), PREVIEWED)
        foreign = all(member.reading.status == "not_invoice" and not member.reading.notice for member in start)
        if foreign and next(found, None) is None:
            message = gettext(
                "L’archivio non contiene fatture elettroniche. Le tabelle si importano una volta estratte."
            )
            raise Refused([Problem(message, upload.name)])
    _delivery(batch).archives.append(upload)
    return True


def _claim_single(upload: Upload, reading: "Reading", batch: Batch) -> bool:
    if reading.documents or reading.notice:
        _delivery(batch).singles.append(upload)
    elif reading.message and reading.status == "error":
        batch.problems.append(Problem(translate(reading.message), upload.name))
    elif reading.message and upload.name.lower().endswith((".xml", ".p7m")):
        batch.notices.append(Problem(translate(reading.message), upload.name))
    else:
        return False
    return True


def claim_sheet(sheet: Sheet, batch: Batch) -> bool:
    """A mapped billing export, where only the other files of the import have told whose it is."""
    mappings: list[ColumnMapping] = []
    with suppress(Refused):
        mappings += () if batch.blind else ColumnMapping.objects.current(batch.operator()).order_by("-id")
    layout = find_layout(sheet, [LINES], mappings) if mappings else None
    if layout and not layout.missing:
        _lines(read_table(LINES, [(layout, Notation.of([layout]))], batch), batch)
    return bool(layout and not layout.missing)
