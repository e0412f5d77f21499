"""Whether a year's invoices are all there, and the supply points to look at."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.invoices.allocation.models import Flag
from registers.invoices.pages.paging import page_of
from registers.invoices.reconciliation.cells import buckets_of, is_updating
from registers.invoices.reconciliation.completeness import completeness as completeness_of
from registers.invoices.reconciliation.models import ControlTotal, NumberRange
from registers.pages.editing import edit_fact
from registers.pages.forms import FactForm

_MOST_SHOWN = 50


@guarded(Right.READ)
def completeness(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    found = completeness_of(vat, year)
    context = {
        "found": found,
        "has_invoices": buckets_of(vat, year).exists(),
        "page": page_of(request, found.open_gaps, 25),
        "ranges": NumberRange.objects.current(vat).filter(year__in=(year, year + 1)).order_by(*NumberRange.KEY),
        "absences": found.absences[:_MOST_SHOWN],
        "updating": is_updating(vat),
    }
    return render(request, "invoices/completeness.html", {"vat": vat, "year": year, **context})


class NumberRangeForm(FactForm):
    class Meta(FactForm.Meta):
        model = NumberRange
        fields = ["year", "series", "first", "last", "note"]


class ControlTotalForm(FactForm):
    class Meta(FactForm.Meta):
        model = ControlTotal
        fields = ["year", "basis", "amount_eur", "other_eur", "source"]


@guarded(Right.ENTER, post=Right.ENTER)
def number_range(request: HttpRequest, vat: str, year: int, pk: int | None = None) -> HttpResponse:
    back, title = reverse("invoice_completeness", args=[vat, year]), _("Spiega dei numeri mancanti")
    lead = _("Per esempio: sono fatture del gas, che usa la stessa serie. La spiegazione resta visibile ai revisori.")
    return edit_fact(
        request, NumberRangeForm, vat, pk, title=title, back=back, initial={"year": year}, context={"lead": lead}
    )


@guarded(Right.ENTER, post=Right.ENTER)
def control_total(request: HttpRequest, vat: str, year: int, pk: int | None = None) -> HttpResponse:
    back, title = reverse("invoice_completeness", args=[vat, year]), _("Totale di controllo")
    lead = _("Un totale preso fuori da questo registro: la differenza dice, al centesimo, che cosa manca.")
    return edit_fact(
        request, ControlTotalForm, vat, pk, title=title, back=back, initial={"year": year}, context={"lead": lead}
    )


@guarded(Right.READ)
def flags(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    rows = Flag.objects.filter(operator=vat, month__year=year).order_by("month", "network", "point")
    context = {"page": page_of(request, rows), "updating": is_updating(vat)}
    return render(request, "invoices/flags.html", {"vat": vat, "year": year, **context})
