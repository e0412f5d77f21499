"""The invoices, the reading of their files, and the rules that map their lines. The files come in as imports."""

from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.imports.models import ColumnMapping
from registers.invoices.allocation import tracing
from registers.invoices.allocation.models import Reason as Why
from registers.invoices.issued import models as issued
from registers.invoices.mapping.models import LineRule, MonthlyProfile, PointRule, UnitRule
from registers.invoices.pages.documents import MAX_SAMPLE, original_file
from registers.invoices.storing import models, queries
from registers.invoices.storing.decisions import decide
from reporting.api.facts import Facts, Recorded, recorded
from reporting.api.fields import AsOf, Figure, FigureText, Month, Reason, Strict, Text
from reporting.api.operations import OPERATOR, YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.api.resources.tie_out import InvoiceFilters

GROUP = Group(_("Fatture"))
_INVOICES, _JOBS = f"{OPERATOR}/invoices", f"{OPERATOR}/invoice-imports"


class Invoice(serializers.Serializer):
    id = serializers.IntegerField()
    seller = Text()
    type = Text()
    number = serializers.CharField()
    issued_on = serializers.DateField()
    customer = Text(source="document.customer_shown")
    copy = serializers.IntegerField()
    amount_eur = Figure(source="signed_amount_eur")
    outcomes = serializers.DictField(child=Figure())
    cancels = serializers.BooleanField(help_text=_("È solo l’annullamento, dato dal gestionale, di questo numero."))


def _with_outcomes(rows: list[Any]) -> list[Any]:
    outcomes = tracing.outcomes_of(rows)
    for row in rows:
        row.outcomes = outcomes.get(row.pk, {})
    return rows


@GROUP.get(_INVOICES, Right.READ, _("Cerca le fatture"), Invoice, takes=InvoiceFilters, paged=True)
def invoices(call: Call, vat: str) -> Rows:
    return Rows(queries.search(vat, **call.values), _with_outcomes)


class Draw(AsOf):
    seed = serializers.CharField(max_length=60)
    size = serializers.IntegerField(default=25, min_value=1, max_value=MAX_SAMPLE)


@GROUP.get(
    f"{YEAR}/invoice-sample", Right.READ, _("Un campione ripetibile di fatture"), Invoice, takes=Draw, paged=True
)
def invoice_sample(call: Call, vat: str, year: int) -> Rows:
    return Rows(queries.sample(vat, year, **call.values), _with_outcomes)


class WrittenLine(serializers.Serializer):
    number = Text()
    description = Text()
    quantity = Text()
    unit = Text()
    first_day = Text()
    last_day = Text()
    price = Text()
    amount = Text()
    vat_percent = Text()


class WholeInvoice(Invoice):
    lines = WrittenLine(many=True, source="document.lines")


@GROUP.get(f"{_INVOICES}/<int:id>", Right.READ, _("Una fattura, con le righe come sono scritte"), WholeInvoice)
def invoice(call: Call, vat: str, id: int) -> issued.Invoice:
    return _with_outcomes([get_object_or_404(issued.Invoice.objects.of(vat), pk=id)])[0]


@GROUP.get(f"{_INVOICES}/<int:id>/file", Right.READ, _("Scarica il file originale di una fattura"), None)
def invoice_file(call: Call, vat: str, id: int) -> HttpResponseBase:
    return original_file(call.request, vat=vat, pk=id)


class Decision(Reason):
    counts = serializers.BooleanField()


@GROUP.post(f"{_INVOICES}/<int:id>/decision", Right.ENTER, _("Decide se una fattura conta"), Recorded, takes=Decision)
def invoice_decide(call: Call, vat: str, id: int) -> dict[str, Any]:
    return recorded(decide(get_object_or_404(issued.Invoice.objects.of(vat), pk=id), author=call.author, **call.values))


class InvoiceImport(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    created_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)
    percent = serializers.IntegerField()
    counts = serializers.DictField(child=serializers.IntegerField())


@GROUP.get(_JOBS, Right.READ, _("L’avanzamento della lettura dei file di fatture"), InvoiceImport, paged=True)
def invoice_imports(call: Call, vat: str) -> Rows:
    return Rows(models.ImportJob.objects.filter(operator=vat).order_by("-id"))


class OutcomeQuery(Strict):
    status = serializers.ChoiceField(models.MemberOutcome.Status.values, required=False)


class FileOutcome(serializers.Serializer):
    name = Text()
    status = serializers.ChoiceField(models.MemberOutcome.Status.values)
    invoice = serializers.IntegerField(source="invoice_id", allow_null=True)
    detail = Text()


@GROUP.get(
    f"{_JOBS}/<int:id>/files", Right.READ, _("L’esito di ogni file letto"), FileOutcome, takes=OutcomeQuery, paged=True
)
def invoice_import_files(call: Call, vat: str, id: int) -> Rows:
    job = get_object_or_404(models.ImportJob, operator=vat, pk=id)
    return Rows(models.MemberOutcome.objects.filter(job=job, **call.values).order_by("id"))


class WaitingLines(serializers.Serializer):
    reason = serializers.ChoiceField(Why.values)
    traits = serializers.ListField(child=Text())
    lines = serializers.IntegerField()
    amount_eur = Figure()
    first_month = Month()
    last_month = Month()


@GROUP.get(f"{OPERATOR}/waiting-lines", Right.READ, _("Le righe in attesa, per somiglianza"), WaitingLines, paged=True)
def waiting_lines(call: Call, vat: str) -> Rows:
    return Rows(tracing.waiting_groups(vat), lambda page: list(map(tracing.Group.of, page)))


for facts in (
    Facts(
        "point-rules",
        PointRule,
        "code field_name label vat_percent network category contract_type valid_from",
        Right.ENTER,
    ),
    Facts(
        "line-rules",
        LineRule,
        "text article unit summary_gap kind undated spread charges standing_quantity",
        Right.ENTER,
        {"charges": serializers.DictField(child=serializers.CharField(max_length=60), required=False)},
    ),
    Facts(
        "column-mappings",
        ColumnMapping,
        "name table_name headings other_headings decimal_mark",
        Right.ENTER,
        {
            "headings": serializers.DictField(child=serializers.CharField(max_length=200)),
            "other_headings": serializers.ListField(
                child=serializers.CharField(max_length=200), required=False, allow_null=True
            ),
        },
    ),
    Facts("unit-rules", UnitRule, "unit kwh", Right.ENTER),
    Facts(
        "monthly-profiles",
        MonthlyProfile,
        "weights",
        Right.ENTER,
        {"weights": serializers.ListField(child=FigureText(), min_length=12, max_length=12)},
    ),
):
    facts.declare(GROUP)
