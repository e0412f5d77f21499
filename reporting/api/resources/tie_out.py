"""From the invoices to R: the bridge, completeness, what is left to a person's word, and the working papers."""

from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.findings.queries import State
from registers.invoices.allocation.index import SdiNotice
from registers.invoices.allocation.models import Flag
from registers.invoices.allocation.notices import unmatched
from registers.invoices.issued.models import Invoice, LineDecision
from registers.invoices.pages.documents import MAX_SAMPLE
from registers.invoices.reading.documents import UNFAVOURABLE
from registers.invoices.reconciliation.bridge import STEPS, bridge
from registers.invoices.reconciliation.completeness import completeness
from registers.invoices.reconciliation.models import ControlTotal, NumberRange
from registers.invoices.storing.decisions import match_notice
from reporting.api.facts import Facts, Recorded, Written, field_for, recorded, write
from reporting.api.fields import AsOf, Figure, Month, Reason, Strict, Text, id_field, year_field
from reporting.api.operations import OPERATOR, YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.papers.catalogue import FORMATS, PAPERS, download_paper

GROUP = Group(_("Riscontro con le fatture"))
_NOTICES = f"{OPERATOR}/unmatched-notices"


class BridgeItem(serializers.Serializer):
    text = Text()
    amount_eur = Figure()


class BridgeStep(serializers.Serializer):
    code = serializers.ChoiceField(list(STEPS))
    label = Text()  # type: ignore[assignment]
    amount_eur = Figure()
    acknowledge = serializers.BooleanField()
    items = BridgeItem(many=True)


class InvoiceBridge(serializers.Serializer):
    has_invoices = serializers.BooleanField()
    invoiced_eur = Figure()
    steps = BridgeStep(many=True)
    revenue_eur = Figure()


@GROUP.get(f"{YEAR}/invoice-bridge", Right.READ, _("Dal fatturato a R, passo per passo"), InvoiceBridge)
def invoice_bridge(call: Call, vat: str, year: int) -> Any:
    return bridge(vat, year)


class CompletenessFinding(serializers.Serializer):
    code = serializers.ChoiceField(["control", "gaps", "months", "notices"])
    text = Text()
    amount_eur = Figure(allow_null=True)


class NumberGap(serializers.Serializer):
    series = Text()
    year = serializers.IntegerField()
    first = serializers.IntegerField()
    last = serializers.IntegerField()
    count = serializers.IntegerField()
    estimate_eur = Figure(allow_null=True)
    note = Text()


class MissingMonth(serializers.Serializer):
    network = Text()
    month = Month()
    points = serializers.IntegerField()
    estimate_eur = Figure()


class ControlCheck(serializers.Serializer):
    basis = serializers.ChoiceField(ControlTotal.Basis.values)
    source = Text()  # type: ignore[assignment]
    declared_eur = Figure()
    other_eur = Figure()
    found_eur = Figure()
    difference_eur = Figure()


class InvoiceCompleteness(serializers.Serializer):
    findings = CompletenessFinding(many=True)
    gap_count = serializers.IntegerField()
    gaps = NumberGap(many=True)
    missing_months = MissingMonth(many=True)
    controls = ControlCheck(many=True)


@GROUP.get(
    f"{YEAR}/invoice-completeness",
    Right.READ,
    _("Numeri mancanti, mesi saltati e totali di controllo"),
    InvoiceCompleteness,
)
def invoice_completeness(call: Call, vat: str, year: int) -> dict[str, Any]:
    return completeness(vat, year).as_json()


class FlaggedPoint(serializers.Serializer):
    point = Text()
    month = Month()
    network = Text()
    category = Text()
    kind = serializers.ChoiceField(Flag.Kind.values)
    heat_kwh = Figure()
    amount_eur = Figure()
    invoice = serializers.IntegerField(source="invoice_id")


@GROUP.get(f"{YEAR}/invoice-flags", Right.READ, _("Le utenze da controllare"), FlaggedPoint, paged=True)
def invoice_flags(call: Call, vat: str, year: int) -> Rows:
    return Rows(Flag.objects.filter(operator=vat, month__year=year).order_by("month", "network", "point"))


class LineHeat(Written):
    position = serializers.IntegerField(min_value=0, max_value=10**6, help_text=_("Il posto in «lines», da 0."))
    heat_kwh = field_for(LineDecision.field("heat_kwh"))
    first_day = field_for(LineDecision.field("first_day"))
    last_day = field_for(LineDecision.field("last_day"))
    withdrawn = serializers.BooleanField(default=False, help_text=_("Annulla la decisione presa su questa riga."))


@GROUP.post(
    f"{OPERATOR}/invoices/<int:id>/line-decision",
    Right.ENTER,
    _("Stabilisce il calore di una riga"),
    Recorded,
    takes=LineHeat,
)
def invoice_line_decide(call: Call, vat: str, id: int) -> dict[str, Any]:
    values = {name: value for name, value in call.values.items() if name not in ("reason", "dry_run")}
    invoice = get_object_or_404(Invoice.objects.of(vat), pk=id)
    return write(call, [LineDecision(operator_id=vat, invoice=invoice, **values)])


class UnmatchedNotice(serializers.Serializer):
    id = serializers.IntegerField()
    file = Text(source="transmission")
    outcome = serializers.ChoiceField(UNFAVOURABLE)
    sdi_id = Text()
    codes = Text()
    number = Text()


@GROUP.get(_NOTICES, Right.READ, _("Le notifiche che non trovano la loro fattura"), UnmatchedNotice, paged=True)
def unmatched_notices(call: Call, vat: str) -> Rows:
    return Rows(unmatched(vat))


class NoticeInvoice(Reason):
    invoice = id_field(allow_null=True, help_text=_("Null se non riguarda nessuna fattura di questo registro."))


@GROUP.post(
    f"{_NOTICES}/<int:id>/match", Right.ENTER, _("Indica la fattura di una notifica"), Recorded, takes=NoticeInvoice
)
def notice_match(call: Call, vat: str, id: int) -> dict[str, Any]:
    notice = get_object_or_404(SdiNotice, operator=vat, pk=id, outcome__in=UNFAVOURABLE)
    named = call.values["invoice"]
    invoice = None if named is None else get_object_or_404(Invoice.objects.of(vat), pk=named)
    return recorded(match_notice(notice, invoice, author=call.author, reason=call.values["reason"]))


class InvoiceFilters(Strict):
    year = year_field(required=False)
    number = serializers.CharField(required=False, max_length=60)
    customer = serializers.CharField(required=False, max_length=100, help_text=_("Parole del nome, o un codice."))
    point = serializers.CharField(required=False, max_length=100)
    amount = Figure(required=False, help_text=_("Il totale del documento, con o senza IVA."))


class PaperQuery(InvoiceFilters, AsOf):
    paper = serializers.ChoiceField(list(PAPERS))
    format = serializers.ChoiceField(FORMATS, default="csv")
    seed = serializers.CharField(required=False, max_length=60)
    size = serializers.IntegerField(required=False, min_value=1, max_value=MAX_SAMPLE)
    since = serializers.DateField(required=False)
    until = serializers.DateField(required=False)
    state = serializers.ChoiceField(State.values, required=False)


@GROUP.get(f"{OPERATOR}/working-papers", Right.READ, _("Scarica una carta di lavoro"), None, takes=PaperQuery)
def working_paper(call: Call, vat: str) -> HttpResponseBase:
    return download_paper(call.request, vat, call.values["paper"], call.values["format"], call.values)


Facts("number-ranges", NumberRange, "year series first last note", Right.ENTER).declare(GROUP)
Facts("control-totals", ControlTotal, "year basis amount_eur other_eur source", Right.ENTER).declare(GROUP)
