"""The checker's findings in the reader's language."""

from collections.abc import Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from registers.formats import euro, exact
from reporting.verification.checker.basics import Fault
from reporting.verification.checker.findings import Euros, Quantity


def sentences(found: Iterable[Fault]) -> list[str]:
    return [_(sentence) % {name: _shown(value) for name, value in values.items()} for sentence, values in found]


def _shown(value: object) -> object:
    if isinstance(value, Euros):
        return euro(value)
    return exact(Decimal(value)) if isinstance(value, Quantity) else value
