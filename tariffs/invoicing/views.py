from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.invoices.allocation.models import Reason
from registers.invoices.allocation.tracing import group_traits
from registers.invoices.pages.paging import page_of
from registers.invoices.pages.rules import back_from_rule
from registers.pages.editing import edit_fact
from registers.recording import author_name
from registers.refusals import Refused
from tariffs.invoicing import drivers
from tariffs.invoicing.forms import LineRuleForm, PointRuleForm


@guarded(Right.ENTER, post=Right.ENTER)
def line_rule(request: HttpRequest, vat: str, pk: int | None = None) -> HttpResponse:
    group = request.GET.get("group", "")
    by_words = (Reason.NO_LINE_RULE, Reason.UNSETTLED, Reason.NO_QUANTITY, Reason.FREE_HEAT)
    unruled = next(filter(None, (group_traits(vat, group, reason) for reason in by_words)), None)
    traits = [*unruled, True] if unruled else group_traits(vat, group, Reason.POWER_UNIT)
    return edit_fact(
        request,
        LineRuleForm,
        vat,
        pk,
        title=_("Regola di una riga"),
        back=back_from_rule(request, vat),
        initial=dict(zip(("text", "unit", "nothing_else"), traits, strict=False)),
        context={"lead": _("Vale per tutte le fatture, già importate e future.")},
    )


@guarded(Right.ENTER, post=Right.ENTER)
def point_rule(request: HttpRequest, vat: str, pk: int | None = None) -> HttpResponse:
    traits = group_traits(vat, request.GET.get("group", ""), Reason.NO_POINT)
    return edit_fact(
        request,
        PointRuleForm,
        vat,
        pk,
        title=_("Rete e categoria di un’utenza"),
        back=back_from_rule(request, vat, "invoice_points"),
        initial=dict(zip(("field_name", "label", "code"), traits, strict=False)),
        context={"lead": _("Per un cambio da un certo mese aggiungi una regola con lo stesso codice e quel mese.")},
    )


@guarded(Right.READ, post=Right.ENTER)
def quantities(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    if request.method == "POST":
        reason, seen = request.POST.get("reason", ""), request.POST.get("seen", "?")
        try:
            drivers.take_quantities(vat, year, author=author_name(request.user), reason=reason, seen=seen)
        except Refused as refusal:
            messages.error(request, " ".join(problem.message for problem in refusal.problems[:3]))
        else:
            messages.success(request, _("Il registro ha ora le quantità fatturate."))
        return redirect("invoiced_quantities", vat, year)
    rows = drivers.quantities(vat, year)
    context = {
        "page": page_of(request, rows),
        "differing": sum(row.differs for row in rows),
        "seen": drivers.fingerprint(rows),
    }
    return render(request, "invoices/quantities.html", {"vat": vat, "year": year, **context})
