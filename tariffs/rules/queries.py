"""Rule sets as the method reads them: with their own formulas, and standing in for the years that have none."""

from collections.abc import Iterable
from dataclasses import replace

from tariffs.method.rules import OwnFormula, Rules
from tariffs.rules.models import RuleFormula, RuleSet


def rules_for(year: int, rule_sets: Iterable[RuleSet], formulas: Iterable[RuleFormula]) -> dict[int, Rules]:
    """Every rule set. If `year` has none it gets provisional rules, as do the years since the last with some."""
    own: dict[int, dict[str, OwnFormula]] = {}
    for formula in formulas:
        own.setdefault(formula.year, {})[formula.area] = formula.plain()
    found = {row.year: replace(row.rules(), formulas=own.get(row.year, {})) for row in rule_sets}
    last = max((known for known in found if known <= year), default=year)
    for later in range(last + 1, year + 1):
        before = found[later - 1]
        found[later] = replace(before, year=later, provisional_from=last, formulas=before.formulas | own.get(later, {}))
    return found


def current_rules(year: int) -> dict[int, Rules]:
    return rules_for(year, RuleSet.objects.current(None), RuleFormula.objects.current(None))
