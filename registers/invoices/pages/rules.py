"""What waits for a rule, the rules in force, and the forms for those that need nothing of the contracts."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.dates import MONTHS
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.imports.models import ColumnMapping
from registers.invoices.allocation.models import Reason
from registers.invoices.allocation.notices import unmatched
from registers.invoices.allocation.tracing import Group, group_traits, waiting_groups
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.models import LineRule, MonthlyProfile, PointRule, UnitRule
from registers.invoices.pages.paging import chosen, page_of
from registers.invoices.reconciliation.cells import is_updating
from registers.ledger.models import Fact
from registers.pages.editing import edit_fact
from registers.pages.fields import NumberField
from registers.pages.forms import FactForm


def back_from_rule(request: HttpRequest, vat: str, route: str = "invoice_rules") -> str:
    return reverse("invoice_waiting" if "group" in request.GET else route, args=[vat])


@guarded(Right.READ)
def waiting(request: HttpRequest, vat: str) -> HttpResponse:
    page = page_of(request, waiting_groups(vat))
    context = {"page": page, "groups": list(map(Group.of, page)), "updating": is_updating(vat)}
    context["notices"] = unmatched(vat)
    empty = not Invoice.objects.of(vat).exists()
    return render(request, "invoices/waiting.html", {"vat": vat, "tab": "waiting", "empty": empty, **context})


@guarded(Right.READ)
def rules(request: HttpRequest, vat: str) -> HttpResponse:
    profile = MonthlyProfile.objects.current(vat).first()
    context = {
        "page": page_of(request, LineRule.objects.current(vat).order_by("kind", "text", "id")),
        "units": UnitRule.objects.current(vat).order_by("unit"),
        "profile": profile,
        "weights": list(zip(MONTHS.values(), map(Decimal, profile.weights), strict=True)) if profile else [],
        "mappings": ColumnMapping.objects.current(vat).order_by("name"),
        "updating": is_updating(vat),
    }
    return render(request, "invoices/rules.html", {"vat": vat, "tab": "rules", **context})


class _PointSearch(forms.Form):
    code = forms.CharField(label=gettext_lazy("Codice"), required=False, max_length=100)


@guarded(Right.READ)
def points(request: HttpRequest, vat: str) -> HttpResponse:
    form = _PointSearch(request.GET)
    rows = PointRule.objects.current(vat).filter(code__contains=chosen(form).get("code", "").upper())
    context = {"form": form, "page": page_of(request, rows.order_by("code", "id")), "updating": is_updating(vat)}
    return render(request, "invoices/points.html", {"vat": vat, "tab": "points", **context})


class UnitRuleForm(FactForm):
    class Meta(FactForm.Meta):
        model = UnitRule
        fields = ["unit", "kwh"]


@guarded(Right.ENTER, post=Right.ENTER)
def unit_rule(request: HttpRequest, vat: str, pk: int | None = None) -> HttpResponse:
    initial = dict(zip(["unit"], group_traits(vat, request.GET.get("group", ""), Reason.UNKNOWN_UNIT), strict=False))
    title = _("Unità di misura")
    return edit_fact(request, UnitRuleForm, vat, pk, title=title, back=back_from_rule(request, vat), initial=initial)


class ProfileForm(FactForm):
    class Meta(FactForm.Meta):
        model = MonthlyProfile
        fields: list[str] = []

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        weights = self.initial.get("weights") if self.stored else None
        for number, name in MONTHS.items():
            initial = Decimal(weights[number - 1]) if weights else None
            self.fields[f"month_{number}"] = NumberField(label=name.capitalize(), min_value=0, initial=initial)
        self.order_fields([f"month_{number}" for number in MONTHS])

    def facts(self) -> list[Fact]:
        self.cleaned_data["weights"] = [f"{self.cleaned_data[f'month_{number}']:f}" for number in MONTHS]
        return super().facts()


@guarded(Right.ENTER, post=Right.ENTER)
def profile(request: HttpRequest, vat: str) -> HttpResponse:
    stored = MonthlyProfile.objects.current(vat).first()
    lead = _("Il peso di ogni mese nei consumi di un anno: MWh, gradi giorno o percentuali. Contano solo i rapporti.")
    return edit_fact(
        request,
        ProfileForm,
        vat,
        stored.pk if stored else None,
        title=_("Profilo mensile"),
        back=back_from_rule(request, vat),
        can_withdraw=False,
        template="invoices/profile.html",
        context={"lead": lead},
    )
