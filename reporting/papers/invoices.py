"""The papers about invoices."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import Any

from django.db.models import Q
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from registers.formats import moment
from registers.invoices.allocation.models import Bucket, Outcome, Reason, Share
from registers.invoices.allocation.totals import read_parts
from registers.invoices.allocation.tracing import outcomes_of, traced
from registers.invoices.issued.models import Invoice
from registers.invoices.reconciliation.bridge import bridge
from registers.invoices.reconciliation.cells import cells_of
from registers.invoices.reconciliation.completeness import completeness
from registers.invoices.storing import queries
from registers.months import iso_month
from reporting.exports.figures import HEAT_PLACES
from reporting.exports.tables import Column, Table, Value
from tariffs.method.arithmetic import CENT_PLACES

_CHUNK = 1000
Rows = Iterator[Sequence[Value]]


def _euros(key: str, label: str) -> Column:
    return Column.number(key, label, CENT_PLACES)


def _document_columns() -> list[Column]:
    return [Column("numero", _("Numero")), Column("data", _("Data")), Column("tipo", _("Tipo"))]


def _chunks(rows: Iterable[Any]) -> Iterator[list[Any]]:
    source = iter(rows)
    return iter(lambda: list(islice(source, _CHUNK)), [])


def _invoices(title: str, rows: Iterable[Invoice], caption: str = "") -> Table:
    def cells() -> Rows:
        for chunk in _chunks(rows):
            outcomes = outcomes_of(chunk)
            for row in chunk:
                amounts = outcomes.get(row.pk, {})
                document = (row.number, row.issued_on, row.type, row.document.customer_shown, row.signed_amount_eur)
                yield *document, *map(amounts.get, Outcome.values), not (amounts or row.cancels), row.pk, row.cancels

    columns = [
        *_document_columns(),
        Column("cliente", _("Cliente"), wide=True),
        _euros("imponibile_eur", _("Imponibile (€)")),
        _euros("attribuito_eur", _("Attribuito (€)")),
        _euros("escluso_eur", _("Escluso (€)")),
        _euros("in_attesa_eur", _("In attesa (€)")),
        Column("altro_esemplare", _("Altro esemplare")),
        Column("id", "Id"),
        Column("annullamento", capfirst(_("annullamento"))),
    ]
    return Table(title, columns, cells(), caption)


def invoice_list(vat: str, year: int | None = None, **wanted: Any) -> Table:
    return _invoices(_("Fatture"), queries.search(vat, year, **wanted).iterator(_CHUNK))


def sample(vat: str, year: int, seed: str, size: int = 25, as_of: datetime | None = None) -> Table:
    as_of = as_of or timezone.now()
    values = {"year": year, "seed": seed, "time": moment(as_of), "count": queries.population(vat, year, as_of).count()}
    caption = _("Seme «%(seed)s», tra le %(count)s fatture del %(year)s presenti il %(time)s.") % values
    return _invoices(_("Campione"), queries.sample(vat, year, seed, size, as_of), caption)


def reconciliation(vat: str, year: int) -> Table:
    columns = [
        Column("mese", _("Mese")),
        Column("rete", _("Rete")),
        Column("categoria", _("Categoria")),
        Column("stato", _("Stato")),
        Column.number("calore_mwh", _("Calore nel registro (MWh)"), HEAT_PLACES),
        Column.number("calore_fatture_mwh", _("Calore nelle fatture (MWh)"), HEAT_PLACES),
        Column.number("differenza_mwh", _("Differenza (MWh)"), HEAT_PLACES),
        _euros("ricavi_eur", _("Ricavi nel registro (€)")),
        _euros("ricavi_fatture_eur", _("Ricavi nelle fatture (€)")),
        _euros("differenza_eur", _("Differenza (€)")),
        Column("spiegazione", _("Spiegazione"), wide=True),
    ]
    rows = [
        (
            *(iso_month(cell.month), cell.network, cell.category, str(cell.state.label)),
            *(cell.heat_mwh, cell.invoiced_heat_mwh, cell.heat_gap_mwh),
            *(cell.revenue_eur, cell.invoiced_eur, cell.revenue_gap_eur),
            cell.explanation.note if cell.explanation else None,
        )
        for cell in cells_of(vat, year)
    ]
    return Table(_("Riconciliazione"), columns, rows)


def to_revenue(vat: str, year: int) -> Table:
    found = bridge(vat, year)
    columns = [
        Column("passaggio", _("Passaggio"), wide=True),
        Column("dettaglio", _("Dettaglio"), wide=True),
        _euros("importo_eur", _("Importo (€)")),
    ]
    rows: list[Sequence[Value]] = [(_("Documenti emessi nell’anno, senza IVA"), None, found.invoiced_eur)]
    rows += [(step.label, *item) for step in found.steps for item in step.items]
    return Table(_("Dal fatturato a R"), columns, rows, total=(_("Ricavi del registro (R)"), None, found.revenue_eur))


def waiting(vat: str) -> Table:
    def cells() -> Rows:
        shares = Share.objects.filter(bucket__in=Bucket.objects.filter(operator=vat, outcome=Outcome.WAITING))
        for chunk in _chunks(shares.order_by("invoice_id", "id").iterator(_CHUNK)):
            for row in traced(chunk):
                invoice, line = row.invoice, row.line
                written = (
                    (line.number, line.description, line.figures()["quantity"], line.unit) if line else (None,) * 4
                )
                reason, month = str(Reason(row.bucket.reason).label), iso_month(row.bucket.month)
                document = (invoice.number, invoice.issued_on, invoice.type, invoice.document.customer_shown)
                yield *document, *written, month, reason, row.part.amount_eur

    columns = [
        *_document_columns(),
        Column("cliente", _("Cliente"), wide=True),
        Column("riga", _("Riga")),
        Column("descrizione", _("Descrizione"), wide=True),
        Column.number("quantita", _("Quantità")),
        Column("unita", _("Unità")),
        Column("mese", _("Mese")),
        Column("motivo", _("Motivo"), wide=True),
        _euros("importo_eur", _("Importo (€)")),
    ]
    return Table(_("Righe in attesa"), columns, cells())


def missing(vat: str, year: int) -> Table:
    columns = [
        Column("mese", _("Mese")),
        Column("rete", _("Rete")),
        Column("utenza", _("Utenza")),
        _euros("stima_eur", _("Stima, dai mesi vicini (€)")),
        Column("riprende", _("Le fatture riprendono")),
    ]
    rows = [(iso_month(row.month), *row[1:]) for row in completeness(vat, year).absences]
    return Table(_("Utenze che saltano un mese"), columns, rows)


def allocations(vat: str, year: int) -> Table:
    """What each invoice puts in each month, for the heat of the year and for the documents issued in it.

    It names no customer, supply point or description, so it can leave the installation.
    """

    def cells() -> Rows:
        buckets = Bucket.objects.filter(Q(month__year=year) | Q(issued=year), operator=vat).in_bulk()
        shares = Share.objects.filter(bucket__in=list(buckets)).order_by("invoice_id", "bucket__month", "bucket_id")
        document = ("invoice_id", "invoice__number", "invoice__issued_on", "invoice__type")
        for pk, stored, *invoice in shares.values_list("bucket_id", "parts", *document).iterator(_CHUNK):
            bucket, parts = buckets[pk], read_parts(stored)
            place = (iso_month(bucket.month), bucket.outcome, bucket.reason, bucket.network, bucket.category)
            heat = sum((part.heat_kwh or 0 for part in parts), Decimal(0))
            yield *invoice, *place, heat, sum(part.amount_eur for part in parts)

    columns = [
        Column("id", "Id"),
        *_document_columns(),
        Column("mese", _("Mese")),
        Column("esito", _("Esito")),
        Column("motivo", _("Motivo")),
        Column("rete", _("Rete")),
        Column("categoria", _("Categoria")),
        Column.number("calore_kwh", _("Calore (kWh)"), 3),
        _euros("importo_eur", _("Importo (€)")),
    ]
    return Table(_("Attribuzioni"), columns, cells())
