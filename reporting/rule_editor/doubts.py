"""A rule set's own formula that gives an implausible avoided cost."""

from collections.abc import Iterator
from dataclasses import replace

from django.http import QueryDict
from django.urls import reverse

from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt
from reporting.rule_editor.trial import ExampleForm, doubt_about
from tariffs.rules.models import RuleFormula
from tariffs.rules.queries import current_rules


@check(RuleFormula)
def _formulas(scope: Scope) -> Iterator[Doubt]:
    for formula in RuleFormula.objects.current(None):
        if scope.has_year(formula.year) and (example := ExampleForm(QueryDict())).is_valid():
            rules = current_rules(formula.year).get(formula.year)
            if rules and (doubt := doubt_about(rules, formula.area, example.costs(rules, formula.area))):
                yield replace(doubt, url=reverse("rule_set", args=[formula.year]))
