"""Where a person settles what the documents leave open: a line's heat, and the invoice that a notice is about."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import euro
from registers.invoices.allocation.index import SdiNotice
from registers.invoices.issued.models import Invoice, LineDecision
from registers.invoices.reading.documents import UNFAVOURABLE, cents
from registers.invoices.storing import queries
from registers.invoices.storing.decisions import match_notice
from registers.ledger.models import Fact
from registers.pages.editing import edit_fact
from registers.pages.forms import FactForm, reason_field
from registers.recording import author_name
from registers.refusals import Refused


def _line_form(invoice: Invoice, position: int) -> type[FactForm]:
    class LineDecisionForm(FactForm):
        class Meta(FactForm.Meta):
            model = LineDecision
            fields = ["heat_kwh", "first_day", "last_day"]

        def __init__(self, *args: Any, **options: Any) -> None:
            super().__init__(*args, **options)
            self.fields["reason"] = reason = reason_field()
            reason.required, reason.help_text = True, _("Resta nello storico: non scrivere nomi di clienti.")

        def facts(self) -> list[Fact]:
            self.cleaned_data |= {"invoice_id": invoice.pk, "position": position}
            return super().facts()

    return LineDecisionForm


@guarded(Right.ENTER, post=Right.ENTER)
def line_decision(request: HttpRequest, vat: str, pk: int, position: int) -> HttpResponse:
    invoice = get_object_or_404(Invoice.objects.of(vat), pk=pk)
    if position >= len(invoice.document.lines):
        raise Http404
    line = invoice.document.lines[position]
    stored = LineDecision.objects.current(vat).filter(invoice=invoice, position=position).first()
    return edit_fact(
        request,
        _line_form(invoice, position),
        vat,
        stored.pk if stored else None,
        title=_("Calore di una riga"),
        back=reverse("invoice", args=[vat, pk]),
        context={"lead": f"{invoice} · {line.description[:120]} · {euro(invoice.sign * cents(line.amount))}"},
    )


class _Search(forms.Form):
    number = forms.CharField(label=gettext_lazy("Numero della fattura"), required=False, max_length=60)


@guarded(Right.ENTER, post=Right.ENTER)
def notice(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    row = get_object_or_404(SdiNotice, operator=vat, pk=pk, outcome__in=UNFAVOURABLE)
    if request.method == "POST":
        named = request.POST.get("invoice", "")
        invoice = get_object_or_404(Invoice.objects.of(vat), pk=named[:18]) if named.isdecimal() else None
        try:
            if invoice is None and "none" not in request.POST:
                raise Refused(_("Scegli la fattura a cui si riferisce la notifica."))
            match_notice(row, invoice, author=author_name(request.user), reason=_("Notifica abbinata a mano"))
        except Refused as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, _("Registrato."))
            return redirect("invoice", vat, invoice.pk) if invoice else redirect("invoice_waiting", vat)
    form = _Search({"number": row.number, **request.GET.dict()})
    number = form.cleaned_data["number"] if form.is_valid() else ""
    found = queries.search(vat, None, number).exclude(format="table")[:20] if number else []
    context = {"vat": vat, "notice": row, "form": form, "number": number, "found": found}
    return render(request, "invoices/notice.html", context)
