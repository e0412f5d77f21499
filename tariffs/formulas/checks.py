"""What is wrong with a formula, in the reader's language."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from registers.ledger.models import Fact
from registers.refusals import Problem, translate
from tariffs.method.ambiguity import Ambiguity, ambiguities
from tariffs.method.formula import FormulaError


def formula_problem(error: FormulaError | Ambiguity) -> str:
    return _("Carattere %(position)s: %(cause)s") % {"position": error.position, "cause": translate(error.message)}


def misread_numbers(operator: str | None, facts: Sequence[Fact], column: str = "formula") -> Iterator[Problem]:
    """For `cross_check`. A formula that the register already had keeps its result, and only gains a warning."""
    for fact in facts:
        text = getattr(fact, column)
        grave = [found for found in ambiguities(text) if found.is_grave]
        if grave and not fact.withdrawn:
            earlier = type(fact).objects.of(operator).filter(entry_id__lt=fact.entry_id, **{column: text})
            if not earlier.exists():
                yield from (fact.problem(formula_problem(found), column) for found in grave)
