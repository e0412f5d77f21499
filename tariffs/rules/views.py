"""The installation's rule sets."""

from collections import Counter

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.masterdata.models import Network
from registers.pages.editing import edit_fact
from registers.pages.parameters import way_back
from tariffs.method.built_in import built_in_rows
from tariffs.method.rules import GAS_AREA, OTHER_AREA, Rules
from tariffs.rules import constants
from tariffs.rules.models import RuleSet
from tariffs.rules.oil_form import OilForm
from tariffs.rules.queries import current_rules
from tariffs.rules.rule_set_form import RuleSetForm, copy_for_next_year


def rules_or_404(year: int) -> Rules:
    rules = current_rules(year).get(year)
    if rules is None:
        raise Http404
    return rules


@guarded(Right.READ_SHARED)
def rule_sets(request: HttpRequest) -> HttpResponse:
    latest = RuleSet.objects.current(None).latest("year").year
    rules = current_rules(latest)
    rows = [
        (row, Counter(item["status"] for item in row.constants.values()), constants.lacking(rules[row.year]), own)
        for row in RuleSet.objects.current(None).order_by("-year")
        for own in [rules[row.year].formulas]
    ]
    page = {"rows": rows, "next_year": latest + 1, "gas_area": GAS_AREA, "other_area": OTHER_AREA}
    return render(request, "rules/list.html", page)


@guarded(Right.READ_SHARED)
def rule_set(request: HttpRequest, year: int) -> HttpResponse:
    """A provisional year shows the rules that stand in for its own."""
    rules = rules_or_404(year)
    page = {
        "year": year,
        "rules": rules,
        "rule_set": RuleSet.objects.current(None).get(year=rules.provisional_from or year),
        "groups": constants.by_group(rules),
        "lacking": constants.lacking(rules),
        "formulas": [
            (area, label, own.rows if own else built_in_rows(rules, area), bool(own))
            for area, label in Network.Area.choices
            for own in [rules.formulas.get(area)]
        ],
    }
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


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def oil_rules(request: HttpRequest, year: int) -> HttpResponse:
    """A provisional year takes its constants from the last one with rules, so those are the ones to enter."""
    rules = rules_or_404(year)
    year = rules.provisional_from or year
    stored = RuleSet.objects.current(None).get(year=year)
    if stored.fuel_without_gas != RuleSet.Fuel.OIL:
        messages.warning(request, _("Nel %(year)s il confronto non è con il gasolio.") % {"year": year})
        return redirect("rule_set", year)
    return edit_fact(
        request,
        OilForm,
        None,
        stored.pk,
        title=_("Gasolio: le costanti del %(year)s") % {"year": year},
        back=way_back(request, reverse("rule_set", args=[year])),
        can_withdraw=False,
        template="rules/oil.html",
        context={"built_in": built_in_rows(rules, OTHER_AREA), "has_formula": OTHER_AREA in rules.formulas},
    )
