from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.pages.editing import edit_fact
from registers.pages.forms import FactForm
from reporting.excess.balance import is_counted, kept_balances, open_balance
from reporting.excess.models import Deduction
from reporting.excess.verdicts import with_verdicts
from tariffs.results.kept import Present
from tariffs.results.recompute import is_pending


class DeductionForm(FactForm):
    class Meta(FactForm.Meta):
        model = Deduction
        fields = ("excess_year", "year", "amount_eur", "basis")


@guarded(Right.READ)
def excess(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    present = Present.of(vat)
    balances, today = kept_balances(present), timezone.localdate()
    page = {
        "vat": vat,
        "year": year,
        "balances": [(row, row.verdict, is_counted(row, today)) for row in with_verdicts(present, balances)],
        "present": present,
        "open_eur": open_balance(balances, today),
        "deductions": Deduction.objects.current(vat).order_by(*Deduction.KEY),
        "updating": is_pending(vat),
    }
    return render(request, "submissions/excess.html", page)


@guarded(Right.ENTER, post=Right.ENTER)
def deduction(request: HttpRequest, vat: str, year: int, pk: int | None = None) -> HttpResponse:
    lead = _("Il vincolo di quell’anno resta come calcolato: accanto compare il vincolo al netto della detrazione.")
    title, back = _("Detrazione di un’eccedenza"), reverse("excess", args=[vat, year])
    return edit_fact(request, DeductionForm, vat, pk, title=title, back=back, context={"lead": lead})
