"""The pages of an operator's readings, and of the γ and prices that it declares."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.masterdata.models import Production
from registers.operators.views import PAGE_SIZE
from registers.pages.editing import edit_fact
from registers.pages.parameters import way_back
from tariffs.rules.declaration_form import DeclarationForm
from tariffs.rules.forms import DeclaredGammaForm, DeclaredPriceForm, ReadingsForm
from tariffs.rules.models import DeclaredGamma, DeclaredPrice, OperatorReadings


@guarded(Right.ENTER, post=Right.ENTER)
def readings(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    in_force = OperatorReadings.objects.current(vat).filter(from_year__lte=year).order_by("from_year").last()
    return edit_fact(
        request,
        ReadingsForm,
        vat,
        in_force.pk if in_force and in_force.from_year == year else None,
        title=_("Interpretazioni dell’esercente"),
        back=reverse("method", args=[vat, year]),
        initial={**(in_force.values() if in_force else {}), "from_year": year},
        context={
            "lead": _("Dove il testo tace puoi scegliere. La scelta cambia il vincolo e compare in ogni prospetto.")
        },
    )


@guarded(Right.READ)
def declared_gammas(request: HttpRequest, vat: str) -> HttpResponse:
    declared = DeclaredGamma.objects.current(vat).order_by("-year", "network")
    page = Paginator(declared, PAGE_SIZE).get_page(request.GET.get("page"))
    produced = set(Production.objects.current(vat).values_list("network", "year"))
    rows = [(row, (row.network, row.year - 1) in produced) for row in page]
    return render(request, "rules/declared_gammas.html", {"vat": vat, "page": page, "rows": rows})


@guarded(Right.ENTER, post=Right.ENTER)
def edit_declared_gamma(request: HttpRequest, vat: str, pk: int | None = None) -> HttpResponse:
    return edit_fact(
        request,
        DeclaredGammaForm,
        vat,
        pk,
        title=_("Dichiara un γ") if pk is None else _("Correggi il γ dichiarato"),
        back=way_back(request, reverse("declared_gammas", args=[vat])),
        context={"lead": _("Vale solo per una rete che non ha la produzione dell’anno precedente.")},
    )


@guarded(Right.READ)
def declared_prices(request: HttpRequest, vat: str) -> HttpResponse:
    declared = DeclaredPrice.objects.current(vat).order_by("-month", "network", "kind", "excise_class")
    page = Paginator(declared, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "rules/declared_prices.html", {"vat": vat, "page": page})


@guarded(Right.ENTER, post=Right.ENTER)
def edit_declared_price(request: HttpRequest, vat: str, pk: int | None = None) -> HttpResponse:
    """A new price may cover several networks and months. A recorded one is corrected on its own."""
    return edit_fact(
        request,
        DeclarationForm if pk is None else DeclaredPriceForm,
        vat,
        pk,
        title=_("Dichiara un prezzo") if pk is None else _("Correggi il prezzo dichiarato"),
        back=way_back(request, reverse("declared_prices", args=[vat])),
        initial={"network": request.GET.getlist("networks")},
        context={"lead": _("Per le reti e i mesi indicati prende il posto dei valori di mercato.")},
    )
