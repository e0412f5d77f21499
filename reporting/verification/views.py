"""The auditor's page: what changed, and does it hold?"""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.findings.queries import open_findings
from registers.ledger.models import SHARED_CHAIN
from registers.refusals import Refused
from reporting.excess.balance import year_balances
from reporting.excess.verdicts import with_verdicts
from reporting.exports.provenance import receipt_of
from reporting.history import queries
from reporting.history.views import log_rows
from reporting.nightly.models import VerificationRun
from reporting.submissions.queries import latest_submissions
from reporting.verification.receipts import receipts_in
from reporting.verification.register import verify_register
from tariffs.results.loading import Position

LATEST_CORRECTIONS = 8


class VerifyForm(forms.Form):
    receipts = forms.CharField(
        label=_("Ricevute che hai conservato"),
        required=False,
        max_length=20_000,
        widget=forms.Textarea(attrs={"rows": 3, "class": "hash"}),
        help_text=_("Facoltative. Le trovi su ogni comunicazione sigillata: provano che nulla è stato riscritto."),
    )

    def __init__(self, *args: Any, vat: str) -> None:
        super().__init__(*args)
        self.vat = vat

    def clean_receipts(self) -> list[str]:
        try:
            receipts = receipts_in(text) if (text := self.cleaned_data["receipts"]) else []
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None
        if any(receipt.partition(":")[0] not in (self.vat, SHARED_CHAIN) for receipt in receipts):
            raise forms.ValidationError(_("Una delle ricevute è di un altro esercente."))
        return receipts


@guarded(Right.READ, post=Right.READ)
def audit(request: HttpRequest, vat: str) -> HttpResponse:
    form = VerifyForm(request.POST if request.method == "POST" else None, vat=vat)
    sealed = latest_submissions(vat)
    corrections = queries.filter_entries(queries.entries_seen_by(vat), with_reason=True)[:LATEST_CORRECTIONS]
    context = {
        "vat": vat,
        "form": form,
        "verdict": verify_register(vat, form.cleaned_data["receipts"]) if form.is_valid() else None,
        "receipt": receipt_of(Position.at(vat)),
        "years": [(balance, sealed.get(balance.year)) for balance in reversed(with_verdicts(vat, year_balances(vat)))],
        "nightly": VerificationRun.objects.order_by("-time").first(),
        "open_findings": len(open_findings(vat)),
        "rows": log_rows(vat, list(corrections)),
    }
    return render(request, "verification/audit.html", context)
