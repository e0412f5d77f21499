"""The installation's rule sets."""

from collections import Counter

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.pages.editing import edit_fact
from registers.pages.parameters import way_back
from tariffs.rules import constants
from tariffs.rules.models import RuleSet
from tariffs.rules.rule_set_form import RuleSetForm, copy_for_next_year


@guarded(Right.READ_SHARED)
def rule_sets(request: HttpRequest) -> HttpResponse:
    rows = [
        (row, Counter(item["status"] for item in row.constants.values()), constants.lacking(row.rules()))
        for row in RuleSet.objects.current(None).order_by("-year")
    ]
    return render(request, "rules/list.html", {"rows": rows, "next_year": rows[0][0].year + 1})


@guarded(Right.READ_SHARED)
def rule_set(request: HttpRequest, year: int) -> HttpResponse:
    row = get_object_or_404(RuleSet.objects.current(None), year=year)
    page = {"rule_set": row, "groups": constants.by_group(row.rules()), "lacking": constants.lacking(row.rules())}
    return render(request, "rules/detail.html", page)


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def new_rule_set(request: HttpRequest) -> HttpResponse:
    latest = RuleSet.objects.current(None).latest("year")
    lead = _("È una copia del %(year)s: confronta ogni costante con la nuova deliberazione e aggiorna il suo stato.")
    return edit_fact(
        request,
        RuleSetForm,
        None,
        title=_("Regole di un nuovo anno"),
        back=reverse("rule_sets"),
        initial=copy_for_next_year(latest),
        template="rules/form.html",
        context={"lead": lead % {"year": latest.year}},
    )


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def edit_rule_set(request: HttpRequest, year: int) -> HttpResponse:
    return edit_fact(
        request,
        RuleSetForm,
        None,
        get_object_or_404(RuleSet.objects.current(None), year=year).pk,
        title=_("Modifica le regole del %(year)s") % {"year": year},
        back=way_back(request, reverse("rule_set", args=[year])),
        can_withdraw=False,
        template="rules/form.html",
        context={"lead": _("L’anno si ricalcola per tutti gli esercenti. Le comunicazioni sigillate non cambiano.")},
    )
