"""A rule set's own formula with a number that may mean thousands, or an implausible result."""

from collections.abc import Iterator
from dataclasses import replace

from django.http import QueryDict
from django.urls import reverse

from registers.doubts.checks import Scope, check
from registers.doubts.doubt import Doubt
from reporting.rule_editor.trial import ExampleForm, doubt_about
from tariffs.method.ambiguity import ambiguities
from tariffs.rules.models import RuleFormula
from tariffs.rules.queries import current_rules


@check(RuleFormula)
def _formulas(scope: Scope) -> Iterator[Doubt]:
    for formula in RuleFormula.objects.current(None):
        if scope.has_year(formula.year):
            url = reverse("rule_set", args=[formula.year])
            yield from (replace(doubt, url=url) for doubt in (*_numbers(formula), *_result(formula)))


def _numbers(formula: RuleFormula) -> Iterator[Doubt]:
    for row in formula.plain().rows:
        for found in ambiguities(row.formula)[:1]:
            sentences, values = (found.message.template,), found.message.values
            yield Doubt("number", RuleFormula, formula.key, (row.name, row.formula), sentences, values)


def _result(formula: RuleFormula) -> Iterator[Doubt]:
    rules, example = current_rules(formula.year).get(formula.year), ExampleForm(QueryDict())
    if rules and example.is_valid() and (doubt := doubt_about(rules, formula.area, example.costs(rules, formula.area))):
        yield doubt
