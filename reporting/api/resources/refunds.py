"""Refunds: the shares under some choices, the recorded plan, and what has been issued against it."""

from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.downloads import download
from registers.access.rights import Right
from registers.ledger.position import Position
from reporting.api.facts import Recorded, recorded
from reporting.api.fields import Figure, Reason, Strict, Text, texts
from reporting.api.operations import YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.refunds import files, operations
from reporting.refunds.matching import progress_of, wording_for
from reporting.refunds.models import RefundPlan
from reporting.refunds.sharing import Choice, Proposal, propose
from tariffs.results.years import compute_year

GROUP = Group(_("Rimborsi"))
_SHARES, _PLAN = f"{YEAR}/refunds", f"{YEAR}/refund-plan"


class RefundChoice(Strict):
    amount_eur = Figure(required=False, help_text=_("se manca: l’eccedenza dell’anno"))
    by = serializers.ChoiceField(RefundPlan.By.values, default="heat")
    only_over = serializers.BooleanField(default=False, help_text=_("solo le reti oltre il proprio vincolo"))


class RefundFormat(Strict):
    format = serializers.ChoiceField(files.FORMATS, default="csv")


class RefundFile(RefundChoice, RefundFormat):
    pass


class NewRefundPlan(RefundChoice, Reason):
    digest = Text(default="", max_length=64, help_text=_("Dall’anteprima: rifiuta se il registro è poi cambiato."))


class RefundTerms(serializers.Serializer):
    amount_eur = Figure()
    by = serializers.ChoiceField(RefundPlan.By.values)
    only_over = serializers.BooleanField()
    points = serializers.IntegerField()


class RefundProposal(RefundTerms):
    networks = texts()
    warnings = texts()
    notes = texts()
    digest = serializers.CharField()


class RefundShare(serializers.Serializer):
    point = serializers.CharField()
    network = serializers.CharField()
    category = serializers.CharField()
    heat_kwh = Figure()
    refund_eur = Figure()


class RefundCredit(serializers.Serializer):
    invoice_id = serializers.IntegerField()
    name = serializers.CharField()
    point = Text()
    amount_eur = Figure()


class RefundAccount(serializers.Serializer):
    share = RefundShare()
    issued_eur = Figure()
    due_eur = Figure()
    credits = RefundCredit(many=True)


class RefundProgress(serializers.Serializer):
    issued_eur = Figure()
    due_eur = Figure()
    surplus_eur = Figure()
    unmatched = RefundCredit(many=True)


class RefundStanding(serializers.Serializer):
    wording = serializers.CharField(help_text=_("La causale da scrivere nelle note di credito."))
    plan = RefundTerms(allow_null=True)
    progress = RefundProgress(allow_null=True)


def _choice(call: Call) -> Choice:
    return Choice(**{name: call.values[name] for name in Choice._fields if name in call.values})


def _proposal(call: Call, vat: str, year: int) -> Proposal:
    return propose(compute_year(Position.at(vat), year, provisional=True), _choice(call))


@GROUP.get(_SHARES, Right.READ, _("Una ripartizione, senza registrarla"), RefundProposal, takes=RefundChoice)
def refunds(call: Call, vat: str, year: int) -> Proposal:
    return _proposal(call, vat, year)


@GROUP.get(f"{_SHARES}/shares", Right.READ, _("Le sue quote"), RefundShare, takes=RefundChoice, paged=True)
def refund_shares(call: Call, vat: str, year: int) -> Rows:
    return Rows(_proposal(call, vat, year).shares)


@GROUP.get(f"{_SHARES}/file", Right.READ, _("Le sue quote in un file"), None, takes=RefundFile)
def refund_shares_file(call: Call, vat: str, year: int) -> FileResponse:
    format = call.values["format"]
    content = files.shares_file(year, _proposal(call, vat, year).shares, format)
    return download(call.request, content, files.file_name(vat, year, format), vat)


@GROUP.get(_PLAN, Right.READ, _("Il piano registrato: emesso e da emettere"), RefundStanding)
def refund_plan(call: Call, vat: str, year: int) -> dict[str, Any]:
    plan = operations.plan_of(vat, year)
    return {"wording": wording_for(year), "plan": plan, "progress": plan and progress_of(plan)}


@GROUP.post(_PLAN, Right.ENTER, _("Registra o sostituisce il piano"), Recorded, takes=NewRefundPlan)
def refund_plan_record(call: Call, vat: str, year: int) -> dict[str, Any]:
    reason, seen = call.values["reason"], call.values["digest"]
    return recorded(operations.record_plan(vat, year, _choice(call), author=call.author, reason=reason, seen=seen))


@GROUP.post(f"{_PLAN}/withdrawal", Right.ENTER, _("Annulla il piano"), Recorded, takes=Reason)
def refund_plan_withdraw(call: Call, vat: str, year: int) -> dict[str, Any]:
    return recorded(operations.withdraw_plan(vat, year, author=call.author, **call.values))


@GROUP.get(f"{_PLAN}/accounts", Right.READ, _("Il piano, utenza per utenza"), RefundAccount, paged=True)
def refund_accounts(call: Call, vat: str, year: int) -> Rows:
    plan = operations.plan_of(vat, year)
    return Rows(progress_of(plan).accounts if plan else [])


@GROUP.get(f"{_PLAN}/file", Right.READ, _("Il piano in un file"), None, takes=RefundFormat)
def refund_plan_file(call: Call, vat: str, year: int) -> FileResponse:
    format = call.values["format"]
    content = files.plan_file(operations.required_plan(vat, year), format)
    return download(call.request, content, files.file_name(vat, year, format), vat)
