"""The pages of an operator's master data, and of the installation's territories."""

from functools import partial
from typing import Any, NamedTuple, cast

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.masterdata.models import Category, Network, OperatorProfile, Production, Territory, versions_by_code
from registers.operators import forms
from registers.operators.operations import create_operator
from registers.pages.editing import edit_fact, latest_or_404
from registers.pages.operations import bound, carried_out
from registers.pages.parameters import link, one_of, way_back
from registers.recording import author_name

PAGE_SIZE = 100


class Kind(NamedTuple):
    """Something with dated versions, and the titles of the pages that add, correct and change it."""

    form: type[forms.DatedForm]
    add: Any
    correct: Any
    change: Any


NETWORK = Kind(
    forms.NetworkForm,
    gettext_lazy("Nuova rete"),
    gettext_lazy("Correggi la rete"),
    gettext_lazy("Cambia la rete da un certo mese"),
)
CATEGORY = Kind(
    forms.CategoryForm,
    gettext_lazy("Nuova categoria"),
    gettext_lazy("Correggi la categoria"),
    gettext_lazy("Cambia la categoria da un certo mese"),
)
PROFILE = Kind(
    forms.ProfileForm,
    None,
    gettext_lazy("Correggi i dati dell’esercente"),
    gettext_lazy("Cambia i dati dell’esercente da un certo mese"),
)


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def new_operator(request: HttpRequest) -> HttpResponse:
    def create(vat: str, manage: bool, **profile: Any) -> str:
        create_operator(vat, **profile, author=author_name(request.user), manager=request.user if manage else None)
        return link("setup", vat) if manage else link("invite_first_manager", operator=vat)

    form = bound(forms.NewOperatorForm, request)
    if next_page := carried_out(form, create):
        messages.success(request, _("Il registro è aperto."))
        return redirect(next_page)
    page = {
        "form": form,
        "title": _("Nuovo esercente"),
        "lead": _("Apri il suo registro: poi una guida porta fino al primo mese calcolato."),
        "submit": _("Apri il registro"),
        "back": reverse("landing"),
    }
    return render(request, "forms/page.html", page)


@guarded(Right.READ)
def master_data(request: HttpRequest, vat: str) -> HttpResponse:
    by_start = F("valid_from").asc(nulls_first=True)
    networks = Network.objects.current(vat).order_by("code", by_start)
    page = {
        "vat": vat,
        "profiles": OperatorProfile.objects.current(vat).order_by(by_start),
        "page": Paginator(networks, PAGE_SIZE).get_page(request.GET.get("page")),
        "categories": Category.objects.current(vat).order_by("code", by_start),
    }
    return render(request, "masterdata/overview.html", page)


@guarded(Right.ENTER, post=Right.ENTER)
def edit_version(request: HttpRequest, vat: str, kind: Kind, pk: int | None = None) -> HttpResponse:
    lead = _("La correzione vale per tutti i mesi di questa versione. Per lasciare il passato com’è usa «Cambia dal…».")
    return edit_fact(
        request,
        kind.form,
        vat,
        pk,
        title=kind.add if pk is None else kind.correct,
        back=way_back(request, reverse("master_data", args=[vat])),
        context={"lead": "" if pk is None else lead},
    )


@guarded(Right.ENTER, post=Right.ENTER)
def add_version(request: HttpRequest, vat: str, kind: Kind, pk: int) -> HttpResponse:
    earlier = latest_or_404(kind.form._meta.model, vat, pk)
    return edit_fact(
        request,
        cast(type[forms.DatedForm], partial(kind.form, successor=True)),
        vat,
        title=kind.change,
        back=reverse("master_data", args=[vat]),
        initial={**earlier.values(), "valid_from": None},
    )


@guarded(Right.READ)
def production(request: HttpRequest, vat: str) -> HttpResponse:
    networks = versions_by_code(Network, vat)
    rows = Production.objects.current(vat).order_by("-year", "network")
    if code := one_of(request, "network", networks):
        rows = rows.filter(network=code)
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    names = {code: versions[-1].name for code, versions in networks.items()}
    shown = [(row, names.get(row.network, ""), row.gas_mwh / row.total_mwh) for row in page]
    context = {"vat": vat, "page": page, "rows": shown, "networks": names, "network": code}
    return render(request, "masterdata/production.html", context)


@guarded(Right.ENTER, post=Right.ENTER)
def edit_production(request: HttpRequest, vat: str, pk: int | None = None) -> HttpResponse:
    return edit_fact(
        request,
        forms.ProductionForm,
        vat,
        pk,
        title=_("Produzione di un anno") if pk is None else _("Correggi la produzione"),
        back=way_back(request, reverse("production", args=[vat])),
        context={"lead": _("L’energia termica immessa in rete in un anno dà il γ dell’anno dopo (art. 5.4).")},
    )


@guarded(Right.READ_SHARED)
def territories(request: HttpRequest) -> HttpResponse:
    page = Paginator(Territory.objects.current(None).order_by("name"), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "masterdata/territories.html", {"page": page})


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def edit_territory(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    title = _("Nuovo territorio") if pk is None else _("Correggi il territorio")
    return edit_fact(
        request, forms.TerritoryForm, None, pk, title=title, back=reverse("territories"), can_withdraw=False
    )
