"""The register beside its invoices, down to their lines."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.invoices.allocation import tracing
from registers.invoices.allocation.models import Outcome
from registers.invoices.allocation.models import Reason as Why
from registers.invoices.coverage import coverage
from registers.invoices.reconciliation import operations
from registers.invoices.reconciliation.cells import State, buckets_of, cells_of
from reporting.api.facts import Recorded, recorded
from reporting.api.fields import Figure, Month, Reason, Strict, Text
from reporting.api.operations import YEAR, Call, Group
from reporting.api.paging import Rows
from tariffs.invoicing.drivers import quantities, take_quantities

GROUP = Group(_("Riconciliazione"))
_CELLS, _QUANTITIES = f"{YEAR}/reconciliation", f"{YEAR}/invoiced-quantities"


class Coverage(serializers.Serializer):
    total_eur = Figure()
    allocated_eur = Figure()
    excluded_eur = Figure()
    waiting_eur = Figure()
    heat_mwh = Figure()
    excluded = serializers.DictField(child=Figure())
    waiting = serializers.DictField(child=Figure())
    waiting_lines = serializers.IntegerField()
    cells = serializers.DictField(child=serializers.IntegerField())
    updating = serializers.BooleanField()


@GROUP.get(
    f"{YEAR}/invoice-coverage", Right.READ, _("Quanto del fatturato è attribuito, escluso o in attesa"), Coverage
)
def invoice_coverage(call: Call, vat: str, year: int) -> dict[str, Any]:
    return coverage(vat, year).as_json()


class SomeCells(Strict):
    network = serializers.CharField(required=False)
    category = serializers.CharField(required=False)
    month = Month(required=False)


class OneCell(Strict):
    network = serializers.CharField()
    category = serializers.CharField()
    month = Month()


class CellsQuery(SomeCells):
    state = serializers.ChoiceField(State.values, required=False)


class ReconciledCell(OneCell):
    state = serializers.ChoiceField(State.values)
    heat_mwh = Figure(allow_null=True)
    revenue_eur = Figure(allow_null=True)
    invoiced_heat_mwh = Figure(allow_null=True)
    invoiced_eur = Figure(allow_null=True)
    note = serializers.CharField(source="explanation.note", allow_null=True)


@GROUP.get(
    _CELLS, Right.READ, _("Registrato e fatturato, cella per cella"), ReconciledCell, takes=CellsQuery, paged=True
)
def reconciliation(call: Call, vat: str, year: int) -> Rows:
    only = dict(call.values)
    state = only.pop("state", None)
    return Rows([cell for cell in cells_of(vat, year, **only) if state in (None, cell.state)])


class Adoption(SomeCells, Reason):
    pass


@GROUP.post(f"{_CELLS}/adoption", Right.ENTER, _("Prende nel registro le cifre fatturate"), Recorded, takes=Adoption)
def reconciliation_adopt(call: Call, vat: str, year: int) -> dict[str, Any]:
    return recorded(operations.take_invoiced(vat, year, author=call.author, **call.values))


class Explanation(OneCell):
    note = serializers.CharField(max_length=2000)


@GROUP.post(f"{_CELLS}/explanation", Right.ENTER, _("Spiega una differenza"), Recorded, takes=Explanation)
def reconciliation_explain(call: Call, vat: str, year: int) -> dict[str, Any]:
    return recorded(operations.explain(vat, year, author=call.author, **call.values))


class LinesQuery(SomeCells):
    outcome = serializers.ChoiceField(Outcome.values, required=False)
    reason = serializers.ChoiceField(Why.values, required=False)


class InvoiceLine(serializers.Serializer):
    invoice = serializers.IntegerField(source="invoice.pk")
    invoice_number = serializers.CharField(source="invoice.number")
    line = Text(source="line.number", allow_null=True)
    description = Text(source="line.description", allow_null=True)
    month = Month(source="bucket.month")
    network = Text(source="bucket.network")
    category = Text(source="bucket.category")
    outcome = serializers.ChoiceField(Outcome.values, source="bucket.outcome")
    reason = Text(source="bucket.reason")
    amount_eur = Figure(source="part.amount_eur")
    heat_kwh = Figure(source="part.heat_kwh", allow_null=True)


class InvoiceShare(serializers.Serializer):
    lines = InvoiceLine(many=True)


@GROUP.get(
    f"{YEAR}/invoice-lines",
    Right.READ,
    _("Le righe di fattura dietro una cifra"),
    InvoiceShare,
    takes=LinesQuery,
    paged=True,
)
def invoice_lines(call: Call, vat: str, year: int) -> Rows:
    """One item for each invoice and heading."""

    def shown(shares: list[Any]) -> list[dict[str, Any]]:
        lines: dict[tuple[int, int], list[tracing.Traced]] = {}
        for line in tracing.traced(shares):
            lines.setdefault((line.bucket.pk, line.invoice.pk), []).append(line)
        return [{"lines": alike} for alike in lines.values()]

    return Rows(tracing.SharesIn(buckets_of(vat, year).filter(**call.values)), shown)


class InvoicedQuantity(OneCell):
    contract_type = Text()
    charge = serializers.CharField()
    registered = Figure(allow_null=True)
    invoiced = Figure(allow_null=True)


@GROUP.get(_QUANTITIES, Right.READ, _("Le quantità dei contratti secondo le fatture"), InvoicedQuantity, paged=True)
def invoiced_quantities(call: Call, vat: str, year: int) -> Rows:
    return Rows(quantities(vat, year))


@GROUP.post(
    f"{_QUANTITIES}/adoption", Right.ENTER, _("Prende nel registro le quantità fatturate"), Recorded, takes=Reason
)
def quantities_adopt(call: Call, vat: str, year: int) -> dict[str, Any]:
    return recorded(take_quantities(vat, year, author=call.author, **call.values))
