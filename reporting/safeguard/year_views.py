"""VS beside VR, the Art. 8.1 test of each network, and the year's choice between the two caps."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.files.store import Upload
from registers.ledger.models import Fact
from registers.pages.editing import edit_fact
from registers.pages.forms import FactForm, reason_field, show_problems
from registers.pages.moments import as_of
from registers.pages.parameters import link
from registers.recording import author_name
from registers.refusals import Refused
from reporting.excess.verdicts import verdict_of
from reporting.year.remedies import remedies
from tariffs.contracts.models import GrantedCoefficient, SafeguardChoice
from tariffs.contracts.operations import choose_safeguard, with_decision
from tariffs.estimate.verdict import Verdicts
from tariffs.method.year import YearSummary
from tariffs.results.wording import describe_notices
from tariffs.results.years import year_at

NETWORKS_A_PAGE = 100
MAX_DECISION_MB = 100
_CONTRACT_NOTICES = ("daily_unit", "ceiling_raises")


class ChoiceForm(forms.Form):
    regime = forms.ChoiceField(
        label=gettext_lazy("Vincolo da applicare"),
        widget=forms.RadioSelect,
        choices=[
            ("avoided_cost", gettext_lazy("VR, il vincolo del costo evitato (art. 4.1)")),
            ("safeguard", gettext_lazy("VS, la clausola di salvaguardia (art. 7.1)")),
        ],
    )
    reason = reason_field()
    seen = forms.IntegerField(widget=forms.HiddenInput, required=False)


def cap_comparison(summary: YearSummary) -> dict[str, Any]:
    """VS is set against R, and against VR, only where both sides cover the same cells."""
    vr, vs = (Verdicts(summary, safeguard=safeguard).whole for safeguard in (False, True))
    comparable = not (vr.unpriced or vs.unpriced)
    return {
        "cap_headroom": vr.headroom_eur,
        "safeguard_headroom": vs.headroom_eur,
        "difference": vs.cap.middle - vr.cap.middle if comparable and vs.cap and vr.cap else None,
    }


@guarded(Right.READ, post=Right.MANAGE)
def safeguard(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    moment = as_of(request)
    found = year_at(vat, year, moment)
    summary = found.summary
    choice = found.position.current(SafeguardChoice).filter(year=year).select_related("entry").first()
    initial = {"regime": "safeguard" if summary.safeguard_chosen else "avoided_cost", "seen": choice and choice.pk}
    form = ChoiceForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        given = form.cleaned_data
        chosen, author = given["regime"] == "safeguard", author_name(request.user)
        try:
            choose_safeguard(vat, year, chosen, author=author, reason=given["reason"], seen=given["seen"] or 0)
        except Refused as refusal:
            show_problems(form, refusal.problems)
        else:
            messages.success(request, _("Scelta registrata."))
            return redirect("safeguard", vat, year)
    context = {
        **cap_comparison(summary),
        "VR": verdict_of(found, safeguard=False),
        "VS": verdict_of(found, safeguard=True),
        "vat": vat,
        "year": year,
        "moment": moment,
        "summary": summary,
        "present": getattr(found, "present", None),
        "updating": getattr(found, "updating", False),
        "page": Paginator(summary.networks, NETWORKS_A_PAGE).get_page(request.GET.get("page")),
        "missing": remedies(vat, year, summary.safeguard_gaps),
        "warnings": [text for kind, text in describe_notices(summary).items() if kind in _CONTRACT_NOTICES],
        "choice": choice,
        "form": form,
        "may_be_granted": year >= GrantedCoefficient.FIRST_YEAR,
        "granted": found.position.current(GrantedCoefficient).filter(year=year).order_by("network"),
    }
    return render(request, "safeguard/year.html", context)


class CoefficientForm(FactForm):
    copy = forms.FileField(label=gettext_lazy("Copia del provvedimento"), required=False)

    class Meta(FactForm.Meta):
        model = GrantedCoefficient
        fields = ("network", "year", "coefficient", "decision")
        help_texts = {"decision": gettext_lazy("Numero e data della deliberazione dell’Autorità.")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["copy"].required = self.stored is None

    def clean_copy(self) -> Upload | None:
        copy = self.cleaned_data["copy"]
        if copy and copy.size > MAX_DECISION_MB * 2**20:
            raise forms.ValidationError(_("Il file supera i %(limit)s MB.") % {"limit": MAX_DECISION_MB})
        return Upload(copy.name, copy.read()) if copy else None

    def facts(self) -> list[Fact]:
        copy = self.cleaned_data["copy"]
        return [with_decision(fact, copy) if copy else fact for fact in super().facts()]  # type: ignore[arg-type]


@guarded(Right.ENTER, post=Right.ENTER)
def granted_coefficient(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    stored = dict(GrantedCoefficient.objects.current(vat).filter(year=year).values_list("network", "pk"))
    return edit_fact(
        request,
        CoefficientForm,
        vat,
        stored.get(request.GET.get("network", "")),
        title=_("Coefficiente di salvaguardia concesso"),
        back=link("safeguard", vat, year),
        initial={"year": year},
        context={"lead": _("Dal 2026 l’Autorità può concedere a una rete un coefficiente diverso da quello generale.")},
    )
